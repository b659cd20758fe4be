package weir;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction2;
import org.apache.spark.api.java.function.PairFlatMapFunction;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.streaming.Duration;
import org.apache.spark.streaming.StreamingContext;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.dstream.DStream;
import scala.Option;
import scala.Tuple2;

/** A fused run of operators, from a source or a shuffle, as the stream of the letters that its tasks give out. */
final class Stage extends WeirStream {
  private static final long serialVersionUID = 1L;

  final int number;
  /** Null after a shuffle. */
  final Source source;
  /** Null unless it keeps any. It is no dependency, since a batch reads that of the batch before. */
  State state;
  private final int partitions;
  /** A window takes input at each of this stream's slides, and gives results only this often. */
  private final long firesEvery;

  /** `parents` are the source's stream, or the stages that send to this one. */
  Stage(StreamingContext context, int number, JsonNode shape, List parents, Source source) {
    super(context, new Duration(shape.required("inputSlide").asLong()), parents);
    this.number = number;
    this.source = source;
    partitions = shape.required("partitions").asInt();
    firesEvery = shape.required("slide").asLong();
    persist(StorageLevel.MEMORY_AND_DISK());
  }

  boolean firesFirstAt(Time time, long after) {
    return elapsed(time) % firesEvery == 0 && time.milliseconds() - firesEvery <= after;
  }

  public Option compute(Time time) {
    List arriving = new ArrayList();
    for (Object parent : parents) {
      JavaRDD records = WeirStream.at((DStream) parent, time);
      if (records != null) arriving.add(records);
    }
    JavaRDD input = union(arriving);
    if (source == null) {
      input = input.flatMapToPair(new Addressed(number)).partitionBy(new HashPartitioner(partitions)).values();
    }
    JavaRDD before = state == null ? null : state.before(time);
    if (before != null) input = input.zipPartitions(before, new Both());
    StageTask task =
        new StageTask(number, time.milliseconds(), elapsed(time), source == null ? null : source.framing());
    return Option.apply(input.mapPartitionsWithIndex(task, false).rdd());
  }

  /** Picks the letters to one stage, under their partitions. */
  static final class Addressed implements PairFlatMapFunction {
    private static final long serialVersionUID = 1L;
    private final int stage;

    Addressed(int stage) {
      this.stage = stage;
    }

    public Iterator call(Object record) {
      Letter letter = (Letter) record;
      if (letter.to != stage) return Collections.emptyIterator();
      return Collections.singleton(new Tuple2(Integer.valueOf(letter.partition), letter)).iterator();
    }
  }

  static final class Both implements FlatMapFunction2 {
    private static final long serialVersionUID = 1L;

    public Iterator call(Object first, Object second) {
      List all = new ArrayList();
      for (Iterator letters = (Iterator) first; letters.hasNext(); ) all.add(letters.next());
      for (Iterator letters = (Iterator) second; letters.hasNext(); ) all.add(letters.next());
      return all.iterator();
    }
  }
}
