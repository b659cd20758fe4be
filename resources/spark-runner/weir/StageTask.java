package weir;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.function.Function2;

/** Runs one partition of a stage in Node. It writes to no output, so Spark may run it as often as it likes. */
final class StageTask implements Function2 {
  private static final long serialVersionUID = 1L;

  private final int stage;
  private final long time;
  private final long elapsed;
  /** Null after a shuffle. */
  private final Framing framing;

  StageTask(int stage, long time, long elapsed, Framing framing) {
    this.stage = stage;
    this.time = time;
    this.elapsed = elapsed;
    this.framing = framing;
  }

  public Object call(Object partition, Object arriving) throws Exception {
    Iterator input = (Iterator) arriving;
    long from = ((long) stage << 32) + ((Integer) partition).intValue();
    List<byte[]> parts = new ArrayList<byte[]>();
    parts.add(Link.bytes("[" + stage + "," + partition + "," + time + "," + elapsed + "]"));
    if (framing != null) return lettersIn(ExecutorSide.run("source", parts, input, framing), from).iterator();

    List mail = new ArrayList();
    List held = new ArrayList();
    byte[] label = new byte[0];
    while (input.hasNext()) {
      Letter letter = (Letter) input.next();
      if (letter.to == Letter.LABEL) label = letter.data;
      else (letter.isState() ? held : mail).add(letter);
    }
    Collections.sort(mail);
    parts.add(label);
    parts.addAll(dataOf(mail));
    // Node asks for the state only if it does not still have that of this label.
    List sent = lettersIn(ExecutorSide.run("reduce", parts, dataOf(held).iterator(), new Framing()), from);
    for (Object letter : sent) if (((Letter) letter).to == Letter.SNAPSHOT) held.clear();
    held.addAll(sent);
    return held.iterator();
  }

  private static List dataOf(List letters) {
    List data = new ArrayList();
    for (Object letter : letters) data.add(((Letter) letter).data);
    return data;
  }

  /** The first part has the others' addresses. */
  private static List lettersIn(byte[][] reply, long from) {
    IntBuffer addresses = ByteBuffer.wrap(reply[0]).asIntBuffer();
    List letters = new ArrayList();
    for (int at = 1; at < reply.length; at++) {
      letters.add(new Letter(addresses.get(), addresses.get(), from, reply[at]));
    }
    return letters;
  }
}
