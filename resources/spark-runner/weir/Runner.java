package weir;

import java.io.File;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The Spark application. Weir's driver plans and commits batches, and this runs each as a job. Either Weir started
 * spark-submit and connects, or the jar holds a pipeline and starts Weir.
 *
 * Weir compiles this folder with Janino, which comes with Spark, so that a JRE is enough. Janino has no lambdas and
 * ignores type arguments, hence the casts. It also takes the wrong lock in a synchronized method that is private.
 */
public final class Runner implements Link.Handler {
  private static final int OLDEST_DRIVER_NODE = 22;

  static final Seats SEATS = new Seats();
  static volatile Link driver;

  private final CountDownLatch started = new CountDownLatch(1);
  private JavaSparkContext spark;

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

  public byte[][] answer(String method, byte[][] parts) throws Exception {
    started.await();
    if (method.equals("run")) return Batch.run(spark, SEATS, parts);
    SparkConf conf = spark.getConf();
    int asked = conf.getInt("spark.executor.instances", 0) * conf.getInt("spark.executor.cores", 1);
    return new byte[][] {
      Link.bytes(spark.sc().applicationId()),
      Link.bytes(spark.sc().uiWebUrl().isDefined() ? (String) spark.sc().uiWebUrl().get() : ""),
      Link.bytes(String.valueOf(SEATS.count())),
      Link.bytes(String.valueOf(conf.getInt("spark.cores.max", asked))),
      Link.bytes(conf.get("spark.default.parallelism", "0")),
      Link.bytes(SEATS.takeLosses())
    };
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
    if (System.getenv("WEIR_HOME") == null) {
      throw new IOException("WEIR_HOME is not set. Set it to a folder that outlives the driver, for the checkpoint.");
    }
    start();
    List<String> arguments = new ArrayList<String>();
    arguments.add("run");
    arguments.add(new File(NodeProcess.runtime(), "pipeline.weir.json").getPath());
    arguments.add("--master");
    arguments.add(spark.master());
    arguments.addAll(Arrays.asList(options));
    String command = spark.getConf().get("spark.weir.driverNode", spark.getConf().get("spark.weir.node", "node"));
    NodeProcess weir = new NodeProcess(command, OLDEST_DRIVER_NODE, "command.cjs", arguments, this);
    driver = weir.link;
    return weir.process.waitFor();
  }

  private void start() {
    SparkConf conf = new SparkConf();
    String plugins = conf.get("spark.plugins", "");
    conf.set("spark.plugins", plugins.isEmpty() ? "weir.Plugin" : plugins + ",weir.Plugin");
    conf.setIfMissing("spark.log.level", "WARN");
    conf.setIfMissing("spark.rpc.message.maxSize", "1024");
    // A task belongs where its state is, and not where most of its input is.
    conf.set("spark.shuffle.reduceLocality.enabled", "false");
    spark = new JavaSparkContext(conf);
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
