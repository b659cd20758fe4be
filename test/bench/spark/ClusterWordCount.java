// Usage: spark-submit --class ClusterWordCount JAR INPUT WARM_UP MEASURED
// A DStream word count as one would write it in Java. Times it batch after batch, and prints one line of JSON.
import java.util.*;
import java.util.concurrent.*;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.streaming.Durations;
import org.apache.spark.streaming.api.java.JavaStreamingContext;
import org.apache.spark.util.ManualClock;
import scala.Tuple2;

public class ClusterWordCount {
  static final BlockingQueue<Long> outputs = new LinkedBlockingQueue<>();

  public static void main(String[] args) throws Exception {
    int warmUp = Integer.parseInt(args[1]), measured = Integer.parseInt(args[2]);
    var conf = new SparkConf().set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .set("spark.log.level", "ERROR").set("spark.scheduler.minRegisteredResourcesRatio", "1")
        .set("spark.streaming.clock", ManualClock.class.getName());
    var ssc = new JavaStreamingContext(conf, Durations.seconds(1));
    Queue<JavaRDD<String>> batches = new LinkedList<>();
    for (int i = 0; i < warmUp + measured; i++) batches.add(ssc.sparkContext().textFile(args[0], 2));
    ssc.queueStream(batches, true).flatMap(line -> Arrays.asList(line.split(" ")).iterator())
        .mapToPair(word -> new Tuple2<>(word, 1L)).reduceByKey(Long::sum, 2)
        .foreachRDD(rdd -> outputs.put(rdd.count()));
    ssc.start();

    var clock = (ManualClock) ssc.ssc().scheduler().clock();
    long start = 0, output = 0;
    for (int i = 0; i < warmUp + measured; i++) {
      if (i == warmUp) start = System.nanoTime();
      clock.advance(1000);
      output = outputs.take();
    }
    double batchMs = (System.nanoTime() - start) / 1e6 / measured;
    System.out.printf(Locale.ROOT, "{\"batchMs\":%.1f,\"output\":%d}%n", batchMs, output);
    System.exit(0);
  }
}
