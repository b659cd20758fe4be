import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.streaming.Durations;
import org.apache.spark.streaming.api.java.JavaInputDStream;
import org.apache.spark.streaming.api.java.JavaStreamingContext;
import org.apache.spark.streaming.kafka010.CanCommitOffsets;
import org.apache.spark.streaming.kafka010.ConsumerStrategies;
import org.apache.spark.streaming.kafka010.HasOffsetRanges;
import org.apache.spark.streaming.kafka010.KafkaUtils;
import org.apache.spark.streaming.kafka010.LocationStrategies;

/**
 * Usage: SparkRelay BROKERS CHECKPOINT_FOLDER
 * Copies topic1 to topic2 in upper case with Structured Streaming. Then it follows topic2 with a direct stream,
 * printing each value and committing to the group "spark", until it is killed.
 */
public class SparkRelay {
  public static void main(String[] args) throws Exception {
    String brokers = args[0];
    SparkSession spark = SparkSession.builder().master("local[2]").config("spark.ui.enabled", false).getOrCreate();
    spark.sparkContext().setLogLevel("ERROR");

    spark.readStream().format("kafka").option("kafka.bootstrap.servers", brokers)
        .option("subscribe", "topic1").option("startingOffsets", "earliest").load()
        .selectExpr("key", "upper(cast(value as string)) as value")
        .writeStream().format("kafka").option("kafka.bootstrap.servers", brokers)
        .option("topic", "topic2").option("checkpointLocation", args[1])
        .trigger(Trigger.AvailableNow()).start().awaitTermination();

    var context = new JavaStreamingContext(new JavaSparkContext(spark.sparkContext()), Durations.milliseconds(500));
    Map<String, Object> settings = Map.of(
        "bootstrap.servers", brokers, "group.id", "spark", "auto.offset.reset", "earliest", "enable.auto.commit", false,
        "key.deserializer", StringDeserializer.class, "value.deserializer", StringDeserializer.class);
    JavaInputDStream<ConsumerRecord<String, String>> stream = KafkaUtils.createDirectStream(
        context, LocationStrategies.PreferConsistent(), ConsumerStrategies.Subscribe(List.of("topic2"), settings));
    stream.foreachRDD(rdd -> {
      for (String value : rdd.map(ConsumerRecord::value).collect()) System.out.println(value);
      ((CanCommitOffsets) stream.inputDStream()).commitAsync(((HasOffsetRanges) rdd.rdd()).offsetRanges());
    });
    context.start();
    context.awaitTermination();
  }
}
