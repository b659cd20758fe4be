package weir;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.streaming.Duration;
import org.apache.spark.streaming.StreamingContext;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.dstream.DStream;
import scala.Option;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/** What the runner's DStreams share. Their fields are in Spark's checkpoint, and so are a stored format. */
abstract class WeirStream extends DStream {
  private static final long serialVersionUID = 1L;
  static final ClassTag ANY = ClassTag$.MODULE$.AnyRef();

  final List parents;
  private final Duration slide;

  WeirStream(StreamingContext context, Duration slide, List parents) {
    super(context, ANY);
    this.slide = slide;
    this.parents = new ArrayList(parents);
  }

  /** Null between the stream's slides. */
  static JavaRDD at(DStream stream, Time time) {
    Option found = stream.getOrCompute(time);
    return found.isEmpty() ? null : JavaRDD.fromRDD((RDD) found.get(), ANY);
  }

  public Duration slideDuration() {
    return slide;
  }

  public scala.collection.immutable.List dependencies() {
    return JavaConverters.asScalaBuffer(parents).toList();
  }

  /** A window keeps what it needs in its state, so however long a slide is, no earlier input is read. */
  public Duration parentRememberDuration() {
    return graph().batchDuration();
  }

  final long elapsed(Time time) {
    return time.milliseconds() - zeroTime().milliseconds();
  }

  final JavaRDD union(List parts) {
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(context().sparkContext());
    if (parts.size() < 2) return parts.isEmpty() ? spark.emptyRDD() : (JavaRDD) parts.get(0);
    return spark.union((JavaRDD[]) parts.toArray(new JavaRDD[0]));
  }
}
