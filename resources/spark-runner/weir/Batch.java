package weir;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.streaming.Time;

/** One batch, from when Spark makes it until it is done. */
final class Batch {
  final Time time;
  /** These two are set when its turn comes. The properties tie jobs to the batch in Spark's UI. */
  JavaRDD reports;
  Properties properties;

  private final ObjectNode facts = Runner.JSON.createObjectNode();
  private final ArrayNode partitions;
  private final List<byte[]> notes = new ArrayList<byte[]>();
  private final List states = new ArrayList();

  Batch(Time time, long elapsed, boolean old) {
    this.time = time;
    facts.put("batchId", time.milliseconds()).put("elapsed", elapsed).put("old", old);
    partitions = facts.putArray("partitions");
  }

  /** `letters` is null when the stage has no part in this batch. */
  void add(Stage stage, JavaRDD letters) {
    partitions.add(letters == null ? 0 : letters.getNumPartitions());
    if (letters != null && stage.state != null) states.add(WeirStream.at(stage.state, time));
    try {
      notes.add(stage.source == null ? new byte[0] : stage.source.noteOn(time));
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** For Weir's driver: the facts, and a note on each stage's input. */
  byte[][] describe() {
    List<byte[]> parts = new ArrayList<byte[]>(notes);
    parts.add(0, Link.bytes(facts.toString()));
    return (byte[][]) parts.toArray(new byte[0][]);
  }

  byte[][] compute() {
    reports.context().setLocalProperties(properties);
    return (byte[][]) reports.collect().toArray(new byte[0][]);
  }

  void saveState() {
    reports.context().setLocalProperties(properties);
    for (Object state : states) ((JavaRDD) state).rdd().doCheckpoint();
  }
}
