package weir;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.function.FlatMapFunction2;
import scala.Tuple2;

/**
 * The tasks of a batch that do not depend on each other, as one Spark stage. A batch's tasks are numbered through all
 * its waves. They send each other letters, which only Node opens, under a key that holds the addressee's number and
 * then the sender's. A letter for a later wave, or for the driver, is passed on.
 */
final class Wave extends Partitioner implements FlatMapFunction2 {
  private static final long serialVersionUID = 1L;

  private final int first;
  private final int size;

  Wave(int first, int size) {
    this.first = first;
    this.size = size;
  }

  public int numPartitions() {
    return size;
  }

  public int getPartition(Object key) {
    long address = ((Long) key).longValue();
    return isHere(address) ? (int) (address >> 32) - first : (int) address % size;
  }

  /** Runs one task. It gets its letters in the order of their senders, which keeps records in order. */
  public Iterator call(Object tasks, Object arrived) throws Exception {
    Tuple2 task = (Tuple2) ((Iterator) tasks).next();
    Map<Long, byte[]> own = new TreeMap<Long, byte[]>();
    List<Tuple2> leaving = new ArrayList<Tuple2>();
    for (Iterator letters = (Iterator) arrived; letters.hasNext(); ) {
      Tuple2 letter = (Tuple2) letters.next();
      if (isHere(((Long) letter._1()).longValue())) own.put((Long) letter._1(), (byte[]) letter._2());
      else leaving.add(letter);
    }
    List<byte[]> parts = new ArrayList<byte[]>();
    parts.add((byte[]) task._2());
    parts.addAll(own.values());

    byte[][] sent = ExecutorSide.link().call("run", (byte[][]) parts.toArray(new byte[0][]));
    IntBuffer addressees = ByteBuffer.wrap(sent[0]).asIntBuffer();
    long sender = ((Integer) task._1()).longValue();
    for (int at = 1; at < sent.length; at++) {
      leaving.add(new Tuple2(Long.valueOf(((long) addressees.get() << 32) + sender), sent[at]));
    }
    return leaving.iterator();
  }

  private boolean isHere(long address) {
    return (address >> 32) < first + size;
  }
}
