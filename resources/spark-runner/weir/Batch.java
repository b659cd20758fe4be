package weir;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/** One batch as one Spark job: a stage for each wave, with a shuffle between them. */
final class Batch {
  private Batch() {}

  /**
   * `parts` are a description, a layout and the tasks. The layout has, for each wave, its size and then each task's
   * seat, or -1 for any. Gives the letters to the driver.
   */
  static byte[][] run(JavaSparkContext spark, Seats seats, byte[][] parts) {
    spark.setJobDescription(Link.text(parts[0]));
    IntBuffer layout = ByteBuffer.wrap(parts[1]).asIntBuffer();
    ClassTag tag = ClassTag$.MODULE$.AnyRef();
    JavaRDD letters = null;
    for (int first = 0; layout.hasRemaining(); ) {
      int size = layout.get();
      List<Tuple2> placed = new ArrayList<Tuple2>();
      for (int task = first; task < first + size; task++) {
        int seat = layout.get();
        String location = seat < 0 ? null : seats.locationOf(seat);
        List<String> locations = new ArrayList<String>();
        if (location != null) locations.add(location);
        placed.add(new Tuple2(new Tuple2(Integer.valueOf(task), parts[task + 2]), listOf(locations)));
      }
      JavaRDD tasks = JavaRDD.fromRDD(spark.sc().makeRDD(listOf(placed), tag), tag);
      Wave wave = new Wave(first, size);
      JavaRDD arriving;
      if (letters == null) arriving = spark.parallelize(new ArrayList(), size);
      else arriving = JavaRDD.fromRDD(JavaPairRDD.fromJavaRDD(letters).partitionBy(wave).rdd(), tag);
      letters = tasks.zipPartitions(arriving, wave);
      first += size;
    }
    List collected = letters.collect();
    byte[][] reports = new byte[collected.size()][];
    for (int at = 0; at < reports.length; at++) reports[at] = (byte[]) ((Tuple2) collected.get(at))._2();
    return reports;
  }

  private static scala.collection.immutable.List listOf(List items) {
    return JavaConverters.asScalaBuffer(items).toList();
  }
}
