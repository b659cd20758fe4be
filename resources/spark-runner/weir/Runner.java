package weir;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The Spark application, which runs a pipeline as a DStream graph. Either Weir started spark-submit and connects, or
 * the jar holds a pipeline and starts Weir.
 *
 * Weir compiles this folder with Janino, which comes with Spark, so that a JRE is enough. Janino has no lambdas and
 * ignores type arguments, hence the casts. It also takes the wrong lock in a synchronized method that is private.
 */
public final class Runner implements Link.Handler {
  private static final String[][] DEFAULTS = {
    {"spark.log.level", "WARN"},
    {"spark.rpc.message.maxSize", "1024"},
    // A task belongs where its state is, and not where most of its input is.
    {"spark.shuffle.reduceLocality.enabled", "false"},
    {"spark.streaming.receiver.writeAheadLog.enable", "true"},
    // Each of a task's four attempts waits this long for an offset that has no record.
    {"spark.streaming.kafka.consumer.poll.ms", "20000"},
    {"spark.streaming.backpressure.enabled", "true"},
    {"spark.streaming.backpressure.initialRate", "100000"},
    // Spark takes a small batch's fixed cost for a slow rate, and would throttle a quiet stream to 100 a second.
    {"spark.streaming.backpressure.pid.minRate", "10000"}
  };

  static final ObjectMapper JSON = new ObjectMapper();
  static final Watch WATCH = new Watch();
  static volatile Link driver;

  private final CountDownLatch started = new CountDownLatch(1);
  private JavaSparkContext spark;
  private HadoopFiles files;

  public static void main(String[] arguments) throws Exception {
    String token = System.getenv("WEIR_SPARK_TOKEN");
    Runner runner = new Runner();
    int status = 0;
    try {
      if (token == null) status = runner.runPackaged(arguments);
      else runner.serve(token);
    } catch (IOException failure) {
      System.err.println("weir: " + failure.getMessage());
      status = 1;
    } finally {
      if (driver != null) driver.close();
      if (runner.spark != null) runner.spark.stop();
    }
    if (status != 0) System.exit(status);
  }

  /** Calls Weir's driver from where Spark allows no checked exception. */
  static byte[][] demand(String method, byte[][] parts) {
    try {
      return driver.call(method, parts);
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }

  public byte[][] answer(String method, byte[][] parts) throws Exception {
    started.await();
    Streaming streaming = Streaming.current;
    if (method.equals("survey")) return new byte[][] {Link.bytes(survey().toString())};
    if (method.equals("hadoop")) return files.answer(parts);
    if (method.equals("compute")) return streaming.compute();
    if (method.equals("recall")) {
      Streaming.current = new Streaming(spark, Link.text(parts[0]), Link.text(parts[1]).equals("true"));
      return Streaming.current.recall(Link.text(parts[2]).equals("true"));
    }
    if (method.equals("wake")) wake();
    else if (method.equals("start")) streaming.start(parts);
    else if (method.equals("await")) streaming.await();
    else if (method.equals("tick")) streaming.tick();
    else if (method.equals("finish")) streaming.finish(parts[0]);
    else streaming.stop(method.equals("drain"));
    return new byte[0][];
  }

  private void wake() {
    spark.parallelize(new ArrayList(), WATCH.cores()).foreachPartition(new ExecutorSide.Wake());
  }

  private ObjectNode survey() throws IOException {
    SparkConf conf = spark.getConf();
    int asked = conf.getInt("spark.executor.instances", 0) * conf.getInt("spark.executor.cores", 1);
    ObjectNode facts = JSON.createObjectNode().put("application", spark.sc().applicationId());
    facts.put("cores", WATCH.cores()).put("asked", conf.getInt("spark.cores.max", asked));
    facts.put("parallelism", conf.getInt("spark.default.parallelism", 0));
    facts.put("ownReaders", conf.getBoolean("spark.weir.ownReaders", false));
    if (spark.sc().uiWebUrl().isDefined()) facts.put("ui", (String) spark.sc().uiWebUrl().get());
    if (conf.contains("spark.weir.checkpoint")) return facts.put("checkpoints", conf.get("spark.weir.checkpoint"));
    if (FileSystem.getDefaultUri(spark.hadoopConfiguration()).getScheme().equals("file")) return facts;
    return facts.put("checkpoints", FileSystem.get(spark.hadoopConfiguration()).getHomeDirectory() + "/.weir");
  }

  private void serve(String token) throws Exception {
    endWithParent();
    ServerSocket server = Link.listen();
    System.out.println("weir-link " + server.getLocalPort());
    driver = Link.accept(server, token, null, this);
    start();
    driver.awaitClose();
  }

  private int runPackaged(String[] options) throws Exception {
    start();
    List<String> arguments = new ArrayList<String>();
    arguments.add("run");
    arguments.add(new File(NodeProcess.runtime(), "pipeline.weir.json").getPath());
    arguments.add("--master");
    arguments.add(spark.master());
    arguments.addAll(Arrays.asList(options));
    String command = spark.getConf().get("spark.weir.driverNode", spark.getConf().get("spark.weir.node", "node"));
    NodeProcess weir = new NodeProcess(command, true, "command.cjs", arguments, this);
    driver = weir.link;
    return weir.process.waitFor();
  }

  private void start() {
    SparkConf conf = new SparkConf();
    String plugins = conf.get("spark.plugins", "");
    conf.set("spark.plugins", plugins.isEmpty() ? "weir.Plugin" : plugins + ",weir.Plugin");
    for (String[] setting : DEFAULTS) conf.setIfMissing(setting[0], setting[1]);
    spark = new JavaSparkContext(conf);
    files = new HadoopFiles(spark.getConf());
    started.countDown();
  }

  /** Standard input ends when Weir does, however it ends and however far this has got. */
  private static void endWithParent() {
    Thread watch = new Thread(new Runnable() {
      public void run() {
        try {
          while (System.in.read() >= 0) continue;
        } catch (IOException broken) {
          System.exit(1);
        }
        System.exit(0);
      }
    }, "weir-parent");
    watch.setDaemon(true);
    watch.start();
  }
}
