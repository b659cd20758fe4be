package weir;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.streaming.StreamingContext;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.dstream.DStream;

/** Spark's direct stream. Its package is not part of Spark, and so is reached by reflection. */
final class KafkaSource extends Source {
  private static final long serialVersionUID = 1L;
  private static final String PACKAGE = "org.apache.spark.streaming.kafka010.";

  /** The stream's own map, from which it makes its consumer. */
  private final HashMap parameters = new HashMap();

  KafkaSource(StreamingContext context, JsonNode settings) throws Exception {
    super(null);
    takeParameters(settings);
    Map offsets = new HashMap();
    for (Object each : settings.required("offsets")) {
      offsets.put(partitionOf((JsonNode) each), Long.valueOf(((JsonNode) each).required("offset").asLong()));
    }
    List named = new ArrayList();
    if (settings.has("topics")) for (Object each : settings.required("topics")) named.add(((JsonNode) each).asText());
    if (settings.has("assign")) for (Object each : settings.required("assign")) named.add(partitionOf((JsonNode) each));
    String how = settings.has("topics") ? "Subscribe" : settings.has("assign") ? "Assign" : "SubscribePattern";
    Object what = named.isEmpty() ? (Object) Pattern.compile(settings.required("pattern").asText()) : (Object) named;
    Object strategy = Reflect.call(module("ConsumerStrategies"), how, new Object[] {what, parameters, offsets});

    SparkConf conf = context.sparkContext().getConf();
    if (settings.has("maxRate")) {
      conf.set("spark.streaming.kafka.maxRatePerPartition", settings.required("maxRate").asText());
    }
    Object rates =
        Class.forName(PACKAGE + "DefaultPerPartitionConfig").getConstructors()[0].newInstance(new Object[] {conf});
    Object spread = Reflect.call(module("LocationStrategies"), "PreferConsistent", new Object[0]);
    Object[] arguments = {context, spread, strategy, rates};
    stream = (DStream) Reflect.call(module("KafkaUtils"), "createDirectStream", arguments);
  }

  Framing framing() {
    return new KafkaFraming();
  }

  /** The offset ranges, as JSON. */
  byte[] noteOn(Time time) throws Exception {
    ArrayNode ranges = Runner.JSON.createArrayNode();
    Object[] none = new Object[0];
    for (Object range : (Object[]) Reflect.call(stream.getOrCompute(time).get(), "offsetRanges", none)) {
      Map fields = new HashMap();
      for (String name : new String[] {"topic", "partition", "fromOffset", "untilOffset"}) {
        fields.put(name, Reflect.call(range, name, none));
      }
      ranges.addPOJO(fields);
    }
    return Runner.JSON.writeValueAsBytes(ranges);
  }

  /** The checkpoint has the brokers and the login of the run that made it. */
  void renew(JsonNode settings) throws Exception {
    takeParameters(settings);
    Map onExecutors = (Map) Reflect.call(stream, "executorKafkaParams", new Object[0]);
    onExecutors.clear();
    onExecutors.putAll(parameters);
    Reflect.call(module("KafkaUtils"), "fixKafkaParams", new Object[] {onExecutors});
  }

  private void takeParameters(JsonNode settings) {
    JsonNode given = settings.required("parameters");
    parameters.clear();
    for (Iterator names = given.fieldNames(); names.hasNext(); ) {
      String name = (String) names.next();
      parameters.put(name, given.required(name).asText());
    }
  }

  private static Object partitionOf(JsonNode named) throws Exception {
    Object[] parts = {named.required("topic").asText(), Integer.valueOf(named.required("partition").asInt())};
    return Class.forName("org.apache.kafka.common.TopicPartition").getConstructors()[0].newInstance(parts);
  }

  private static Object module(String name) throws Exception {
    try {
      return Class.forName(PACKAGE + name + "$").getField("MODULE$").get(null);
    } catch (ClassNotFoundException missing) {
      throw new IllegalStateException("Spark's Kafka package is missing. Add spark-streaming-kafka-0-10, in this"
          + " Spark's version, to spark.jars.packages, or its jars to spark.jars.");
    }
  }
}
