package weir;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.streaming.StreamingContext;
import org.apache.spark.streaming.api.java.JavaStreamingContext;

/** Turns a pipeline's stages, as src/main/modes/spark/graph.ts describes them, into DStreams. */
final class Graph {
  private Graph() {}

  /** `positions` has where each stage's source starts, if Weir plans it. */
  static Batches build(JavaStreamingContext streaming, JsonNode graph, byte[] about, byte[][] positions)
      throws Exception {
    StreamingContext context = streaming.ssc();
    List stages = new ArrayList();
    List streams = new ArrayList();
    for (Object each : graph.required("stages")) {
      JsonNode shape = (JsonNode) each;
      int number = stages.size();
      Source source =
          shape.has("input") ? sourceOf(streaming, shape.required("input"), number, positions[number]) : null;
      List parents = new ArrayList();
      if (source != null) parents.add(source.stream);
      for (Object sender : shape.required("senders")) parents.add(stages.get(((JsonNode) sender).asInt()));
      Stage stage = new Stage(context, number, shape, parents, source);
      stages.add(stage);
      streams.add(stage);
      if (!shape.required("stateful").asBoolean()) continue;
      stage.state = new State(stage, graph.has("checkpoint"));
      streams.add(stage.state);
    }
    return new Batches(context, context.graph().batchDuration(), streams, stages, about);
  }

  private static Source sourceOf(JavaStreamingContext streaming, JsonNode input, int stage, byte[] position)
      throws Exception {
    String kind = input.required("kind").asText();
    if (kind.equals("kafka")) return new KafkaSource(streaming.ssc(), input);
    if (kind.equals("planned")) {
      return new PlannedDStream.AsSource(new PlannedDStream(streaming.ssc(), stage, position));
    }
    String host = input.required("host").asText();
    int port = input.required("port").asInt();
    return new Source(streaming.socketTextStream(host, port, StorageLevel.MEMORY_AND_DISK_SER()).dstream());
  }
}
