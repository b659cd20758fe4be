import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.history.EventLogFileCompactor;
import org.apache.spark.deploy.history.EventLogFileWriter;
import org.apache.spark.deploy.history.RollingEventLogFilesFileReader;
import org.apache.spark.deploy.history.RollingEventLogFilesWriter;
import scala.Option;

/**
 * Usage: FixtureLogs SCRATCH_FOLDER OUTPUT_FOLDER UI_PORT
 * Runs SparkJobs with plain logs, takes this computer out of them, and has Spark's own writers and compactor store
 * them in each layout. It also keeps what the REST API answered.
 */
public class FixtureLogs {
  static Path scratch;

  public static void main(String[] args) throws Exception {
    scratch = Path.of(args[0]);
    Path output = Path.of(args[1]);

    var completed = new Semaphore(0);
    var context = SparkJobs.wordCount(plain("word count").set("spark.ui.port", args[2]), completed);
    completed.acquire(4);
    keepAnswers(args[2], context.sparkContext().sc().applicationId(), output.resolve("rest.json"));
    context.stop(true, false);
    store("word count", output.resolve("plain"), null, false);
    store("word count", output.resolve("lz4"), "lz4", false);
    store("word count", output.resolve("snappy"), "snappy", false);

    SparkJobs.queries(plain("queries").set("spark.ui.enabled", "false"), scratch);
    store("queries", output.resolve("rolling"), "zstd", true);
    var rolled = new org.apache.hadoop.fs.Path(store("queries", output.resolve("compacted"), "zstd", true));
    var files = FileSystem.getLocal(new Configuration());
    var result = new EventLogFileCompactor(new SparkConf(), new Configuration(), files, 1, 0)
        .compact(new RollingEventLogFilesFileReader(files, rolled).listEventLogFiles());
    System.exit(result.compactIndex().isDefined() ? 0 : 1);
  }

  static SparkConf plain(String name) throws Exception {
    return SparkJobs.settings(name, Files.createDirectories(scratch.resolve(name.replace(' ', '-'))).toString())
        .set("spark.eventLog.compress", "false").set("spark.eventLog.rolling.enabled", "false");
  }

  static void keepAnswers(String port, String id, Path file) throws Exception {
    var answers = new LinkedHashMap<String, String>();
    String base = "applications/" + id;
    var routes = new ArrayList<>(List.of("applications", base + "/executors", base + "/streaming/statistics",
        base + "/streaming/receivers", base + "/streaming/batches"));
    for (int at = 0; at < routes.size(); at++) {
      String route = routes.get(at);
      try (var body = URI.create("http://127.0.0.1:" + port + "/api/v1/" + route).toURL().openStream()) {
        answers.put(route, stripped(new String(body.readAllBytes())));
      }
      if (!route.endsWith("/batches")) continue;
      Pattern.compile("\"batchId\" : (\\d+)").matcher(answers.get(route)).results()
          .forEach(batch -> routes.add(route + "/" + batch.group(1) + "/operations"));
    }
    var entries = answers.entrySet().stream().map(entry -> '"' + entry.getKey() + "\": " + entry.getValue());
    Files.writeString(file, "{" + String.join(",\n", entries.toList()) + "}\n");
  }

  static String stripped(String line) {
    if (line.startsWith("{\"Event\":\"SparkListenerEnvironmentUpdate\"")) {
      String kept = line.substring(line.indexOf("\"Spark Properties\""), line.indexOf(",\"Hadoop Properties\""));
      line = "{'Event':'SparkListenerEnvironmentUpdate','JVM Information':{},'Hadoop Properties':{},".replace('\'', '"')
          + "'System Properties':{},'Metrics Properties':{},'Classpath Entries':{},".replace('\'', '"') + kept + "}";
    }
    return line.replace(scratch.toString(), "/data").replace(System.getProperty("user.dir"), "/data")
        .replace('"' + System.getProperty("user.name") + '"', "\"spark\"");
  }

  /** A rolling log gets three files. Gives the log's path. */
  static String store(String name, Path folder, String codec, boolean rolling) throws Exception {
    Path source = Files.list(scratch.resolve(name.replace(' ', '-'))).filter(file -> !file.toString().endsWith(".crc"))
        .findFirst().orElseThrow();
    var settings = new SparkConf().set("spark.eventLog.compress", String.valueOf(codec != null))
        .set("spark.eventLog.compression.codec", codec == null ? "zstd" : codec)
        .set("spark.eventLog.rolling.enabled", String.valueOf(rolling));
    var writer = EventLogFileWriter.apply(source.getFileName().toString(), Option.empty(),
        Files.createDirectories(folder).toUri(), settings, new Configuration());
    writer.start();
    List<String> lines = Files.readAllLines(source);
    for (int at = 0; at < lines.size(); at++) {
      if (rolling && at > 0 && at % (lines.size() / 3 + 1) == 0) ((RollingEventLogFilesWriter) writer).rollEventLogFile();
      writer.writeEvent(stripped(lines.get(at)), lines.get(at).matches("\\{\"Event\":\"[^\"]*(JobEnd|Query)[^\"]*\".*"));
    }
    writer.stop();
    return writer.logPath();
  }
}
