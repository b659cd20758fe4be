import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.streaming.Durations;
import org.apache.spark.streaming.api.java.JavaDStream;
import org.apache.spark.streaming.api.java.JavaStreamingContext;
import org.apache.spark.streaming.receiver.Receiver;
import org.apache.spark.streaming.scheduler.BatchInfo;
import org.apache.spark.streaming.scheduler.StreamingListener;
import org.apache.spark.streaming.scheduler.StreamingListenerBatchCompleted;
import scala.Tuple2;

/**
 * Usage: SparkJobs LOG_FOLDER UI_PORT
 * Counts words in a DStream, with Spark's default event log, until a line arrives on standard input. It prints Spark's
 * own figures for each batch. FixtureLogs runs these jobs too.
 */
public class SparkJobs {
  public static void main(String[] args) throws Exception {
    var context = wordCount(settings("word count", args[0]).set("spark.ui.port", args[1]), new Semaphore(0));
    new BufferedReader(new InputStreamReader(System.in)).readLine();
    context.stop(true, true);
    System.exit(0);
  }

  static SparkConf settings(String name, String logs) {
    return new SparkConf().setAppName(name).setMaster("local[3]").set("spark.log.level", "OFF")
        .set("spark.driver.host", "127.0.0.1").set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.port.maxRetries", "0").set("spark.sql.shuffle.partitions", "2")
        .set("spark.example.login", "open-sesame")
        .set("spark.eventLog.enabled", "true").set("spark.eventLog.dir", Path.of(logs).toUri().toString());
  }

  static class Lines extends Receiver<String> {
    Lines() {
      super(StorageLevel.MEMORY_ONLY());
    }

    public void onStart() {
      new Thread(() -> {
        try {
          for (; !isStopped(); Thread.sleep(700)) store(List.of("to be", "or not", "to be").iterator());
        } catch (Exception stopped) {
          // The receiver was stopped between the test and the store.
        }
      }).start();
    }

    public void onStop() {}
  }

  /** Batches of two seconds with two output operations. The second operation of the third batch fails. */
  static JavaStreamingContext wordCount(SparkConf settings, Semaphore completed) {
    var context = new JavaStreamingContext(settings, Durations.seconds(2));
    JavaDStream<String> lines = context.receiverStream(new Lines());
    lines.flatMap(line -> List.of(line.split(" ")).iterator()).mapToPair(word -> new Tuple2<>(word, 1))
        .reduceByKey(Integer::sum, 1).foreachRDD(counts -> counts.count());
    var batches = new AtomicInteger();
    lines.foreachRDD(rdd -> {
      boolean fails = batches.incrementAndGet() == 3;
      rdd.repartition(1).foreachPartition(part -> {
        if (fails) throw new IllegalStateException("<b>no room</b> at db://admin:open-sesame@example.com/words");
      });
    });
    context.ssc().addStreamingListener(new StreamingListener() {
      public void onBatchCompleted(StreamingListenerBatchCompleted event) {
        BatchInfo batch = event.batchInfo();
        System.out.printf("batch %d %d %s %s %s%n", batch.batchTime().milliseconds(), batch.numRecords(),
            batch.schedulingDelay().get(), batch.processingDelay().get(), batch.totalDelay().get());
        completed.release();
      }
    });
    context.start();
    return context;
  }

  /**
   * Two queries over files of 3, 5 and 2 words, a file a batch. "counts" keeps state. One without a name fails in its
   * second batch, and is started again.
   */
  static void queries(SparkConf settings, Path folder) throws Exception {
    SparkSession spark = SparkSession.builder().config(settings).getOrCreate();
    Path input = Files.createDirectories(folder.resolve("words"));
    List<String> files = List.of("a b a", "a c c d e", "f a");
    for (int at = 0; at < files.size(); at++) {
      Files.writeString(input.resolve("part-" + at), files.get(at).replace(' ', '\n')).toFile()
          .setLastModified(System.currentTimeMillis() - 10_000 + 1000 * at);
    }
    Dataset<Row> words = spark.readStream().option("maxFilesPerTrigger", 1).text(input.toString());
    StreamingQuery counts = words.groupBy("value").count().writeStream().queryName("counts").outputMode("update")
        .format("noop").option("checkpointLocation", folder.resolve("counts").toString())
        .trigger(Trigger.AvailableNow()).start();
    for (boolean fails : List.of(true, false)) {
      try {
        words.writeStream().foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> {
          batch.collectAsList();
          if (fails && id == 1) throw new IllegalStateException("the table is locked");
        }).option("checkpointLocation", folder.resolve("copy").toString()).trigger(Trigger.AvailableNow()).start()
            .awaitTermination();
      } catch (StreamingQueryException failure) {
        if (!fails) throw failure;
      }
    }
    counts.awaitTermination();
    spark.stop();
  }
}
