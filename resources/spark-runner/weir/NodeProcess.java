package weir;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.attribute.FileAttribute;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.spark.SparkFiles;

/** A Node process that runs Weir's code, which travels inside this jar. It ends when its link closes. */
final class NodeProcess {
  private static final int OLDEST_EXECUTOR_NODE = 20;
  /** Only the driver loads better-sqlite3, which crashes a Node that has an older Node-API than this. */
  private static final int SQLITE_NODE_API = 10;

  private static File unpacked;

  final Process process;
  final Link link;

  /** `entry` is a file below out/main. */
  NodeProcess(String node, boolean isDriver, String entry, List<String> arguments, Link.Handler handler)
      throws Exception {
    demand(node, isDriver);
    List<String> command = new ArrayList<String>();
    command.add(node);
    command.add(new File(runtime(), "out/main/" + entry).getPath());
    command.addAll(arguments);
    ServerSocket server = Link.listen();
    String token = UUID.randomUUID().toString();
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.redirectOutput(ProcessBuilder.Redirect.INHERIT).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("WEIR_SPARK_LINK", server.getLocalPort() + ":" + token);
    process = builder.start();
    link = Link.accept(server, token, process, handler);
  }

  /** The folder that holds Weir's code. It is among the application's files, which Spark clears away. */
  static synchronized File runtime() throws IOException {
    if (unpacked != null) return unpacked;
    File parent = new File(SparkFiles.getRootDirectory()).getAbsoluteFile();
    File folder = Files.createTempDirectory(parent.toPath(), "weir-", new FileAttribute[0]).toFile();
    ZipInputStream zip =
        new ZipInputStream(new BufferedInputStream(NodeProcess.class.getResourceAsStream("runtime.zip")));
    try {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        File file = new File(folder, entry.getName());
        file.getParentFile().mkdirs();
        Files.copy(zip, file.toPath(), new CopyOption[0]);
      }
    } finally {
      zip.close();
    }
    unpacked = folder;
    return folder;
  }

  private static void demand(String node, boolean isDriver) throws Exception {
    String version;
    try {
      version = firstLineOf(new String[] {node, "--version"});
    } catch (IOException missing) {
      throw unfit("cannot start \"" + node + "\"", isDriver);
    }
    boolean fits = isDriver
        ? isAtLeast(firstLineOf(new String[] {node, "-p", "process.versions.napi"}), SQLITE_NODE_API)
        : isAtLeast(version, OLDEST_EXECUTOR_NODE);
    if (!fits) throw unfit("has \"" + node + "\", which gives its version as " + version, isDriver);
  }

  private static String firstLineOf(String[] command) throws IOException {
    Process asked = new ProcessBuilder(command).redirectErrorStream(true).start();
    return String.valueOf(new BufferedReader(new InputStreamReader(asked.getInputStream())).readLine());
  }

  /** Compares the first number of a version such as "v20.19.0" or "10". */
  private static boolean isAtLeast(String version, int oldest) {
    Matcher major = Pattern.compile("v?(\\d+)(\\..*)?").matcher(version);
    return major.matches() && Integer.parseInt(major.group(1)) >= oldest;
  }

  private static IOException unfit(String fault, boolean isDriver) throws IOException {
    String wanted = isDriver ? "22.14 or later (in Node 23, 23.6 or later)" : OLDEST_EXECUTOR_NODE + " or later";
    String property = isDriver ? "spark.weir.driverNode" : "spark.weir.node";
    return new IOException("the machine " + InetAddress.getLocalHost().getHostName() + " " + fault
        + ". Install Node " + wanted
        + " there, and if it is not on the path, name it with --conf " + property + "=/path/to/node.");
  }
}
