package weir;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.api.java.function.VoidFunction;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;

/** Keeps one Node process beside this executor, and passes its questions to the driver over Spark's own RPC. */
public final class ExecutorSide implements ExecutorPlugin, Link.Handler {
  private static final AtomicLong TASKS = new AtomicLong();
  static volatile ExecutorSide running;

  private PluginContext context;
  private HadoopFiles files;
  private NodeProcess node;

  /** Has Node run a task. While its reply is empty, it is asking for the next block of `records`. */
  static byte[][] run(String method, List given, Iterator records, Framing framing) throws Exception {
    Link link = running.started();
    byte[] task = Link.bytes(String.valueOf(TASKS.incrementAndGet()));
    List<byte[]> parts = new ArrayList<byte[]>(given);
    parts.add(0, task);
    byte[][] reply = new byte[0][];
    try {
      for (reply = link.call(method, (byte[][]) parts.toArray(new byte[0][])); reply.length == 0; ) {
        byte[] block = framing.nextBlock(records);
        reply = link.call("feed", block == null ? new byte[][] {task} : new byte[][] {task, block});
      }
      return reply;
    } finally {
      if (reply.length == 0 && !link.isClosed()) link.call("drop", new byte[][] {task});
    }
  }

  public void init(PluginContext context, Map<String, String> extraConf) {
    this.context = context;
    running = this;
  }

  public synchronized void shutdown() {
    if (node != null && node.link != null) node.link.close();
  }

  public byte[][] answer(String method, byte[][] parts) throws Exception {
    return method.equals("hadoop") ? files.answer(parts) : (byte[][]) context.ask(parts);
  }

  synchronized Link started() throws Exception {
    if (node != null && node.link != null && !node.link.isClosed()) return node.link;
    files = new HadoopFiles(context.conf());
    List<String> arguments = new ArrayList<String>();
    arguments.add(context.executorID());
    String command = context.conf().get("spark.weir.node", "node");
    node = new NodeProcess(command, false, "workers/executor.cjs", arguments, this);
    if (node.link != null) return node.link;
    throw new IOException("Node ended at once on " + context.hostname() + ". The log of executor "
        + context.executorID() + " says why.");
  }

  /** Starts Node ahead of the first batch, and so finds a machine that lacks it. */
  static final class Wake implements VoidFunction {
    private static final long serialVersionUID = 1L;

    public void call(Object nothing) throws Exception {
      ExecutorSide.running.started();
    }
  }
}
