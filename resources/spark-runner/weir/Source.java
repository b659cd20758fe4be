package weir;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Serializable;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.dstream.DStream;

/** One of Spark's input streams, as the head of a stage. As it is, one whose records are lines of text. */
class Source implements Serializable {
  private static final long serialVersionUID = 1L;

  DStream stream;

  Source(DStream stream) {
    this.stream = stream;
  }

  Framing framing() {
    return new Framing();
  }

  /** What Weir's driver is told of a batch's input. */
  byte[] noteOn(Time time) throws Exception {
    return new byte[0];
  }

  /** Takes the settings that may have changed since the checkpoint. */
  void renew(JsonNode settings) throws Exception {}
}
