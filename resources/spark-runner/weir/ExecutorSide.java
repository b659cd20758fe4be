package weir;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;

/** Keeps one Node process beside this executor, and passes its questions to the driver over Spark's own RPC. */
public final class ExecutorSide implements ExecutorPlugin, Link.Handler {
  private static final int OLDEST_NODE = 20;
  private static volatile ExecutorSide running;

  private PluginContext context;
  private NodeProcess node;

  static Link link() throws Exception {
    return running.started();
  }

  public void init(PluginContext context, Map<String, String> extraConf) {
    this.context = context;
    running = this;
  }

  public synchronized void shutdown() {
    if (node != null && node.link != null) node.link.close();
  }

  public byte[][] answer(String method, byte[][] parts) throws Exception {
    return (byte[][]) context.ask(parts);
  }

  synchronized Link started() throws Exception {
    if (node != null && node.link != null && !node.link.isClosed()) return node.link;
    List<String> arguments = new ArrayList<String>();
    arguments.add(context.executorID());
    String command = context.conf().get("spark.weir.node", "node");
    node = new NodeProcess(command, OLDEST_NODE, "workers/executor.cjs", arguments, this);
    if (node.link != null) return node.link;
    throw new IOException("Node ended at once on " + context.hostname() + ". The log of executor "
        + context.executorID() + " says why.");
  }
}
