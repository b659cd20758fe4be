package weir;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;

/** The executors' way to Weir's driver. Settings travel on it, and so are in no task, file or Spark property. */
public final class Plugin implements SparkPlugin, DriverPlugin {
  public DriverPlugin driverPlugin() {
    return this;
  }

  public ExecutorPlugin executorPlugin() {
    return new ExecutorSide();
  }

  /** Runs before any executor is asked for, so that none is missed. */
  public Map<String, String> init(SparkContext spark, PluginContext context) {
    spark.addSparkListener(Runner.WATCH);
    return new HashMap<String, String>();
  }

  public Object receive(Object question) throws Exception {
    return Runner.driver.call("ask", (byte[][]) question);
  }
}
