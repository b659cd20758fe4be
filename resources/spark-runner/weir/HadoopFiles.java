package weir;

import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.SocketException;
import java.nio.file.AccessDeniedException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;

/** Lends Node the file systems that Spark is set up for. connectors/files/systems/hadoop-files.ts is the other end. */
final class HadoopFiles {
  private final Configuration conf;
  private final Map<Path, OutputStream> writing = new ConcurrentHashMap<Path, OutputStream>();

  HadoopFiles(SparkConf spark) {
    conf = SparkHadoopUtil.get().newConfiguration(spark);
  }

  /** Takes an operation, a path and its arguments. Gives an error's code and message, or no code and the result. */
  byte[][] answer(byte[][] parts) {
    try {
      return new byte[][] {new byte[0], perform(Link.text(parts[0]), new Path(Link.text(parts[1])), parts)};
    } catch (Exception failure) {
      return new byte[][] {Link.bytes(codeOf(failure)), Link.bytes(String.valueOf(failure.getMessage()))};
    }
  }

  private byte[] perform(String operation, Path path, byte[][] parts) throws IOException {
    if (operation.equals("knows")) {
      return Link.bytes(FileSystem.getFileSystemClass(path.toUri().getScheme(), conf).getName());
    }
    FileSystem system = path.getFileSystem(conf);
    if (operation.equals("stat")) return describe(new FileStatus[] {system.getFileStatus(path)});
    if (operation.equals("list")) return describe(system.listStatus(path));
    if (operation.equals("read")) {
      return read(system.open(path), Long.parseLong(Link.text(parts[2])), Integer.parseInt(Link.text(parts[3])));
    }
    if (operation.equals("create")) writing.put(path, system.create(path, true));
    else if (operation.equals("append")) ((OutputStream) writing.get(path)).write(parts[2]);
    else if (operation.equals("close")) ((OutputStream) writing.remove(path)).close();
    else if (operation.equals("makeFolder")) system.mkdirs(path);
    else if (operation.equals("remove")) system.delete(path, true);
    else rename(system, path, new Path(Link.text(parts[2])));
    return new byte[0];
  }

  /** A rename onto a folder would move into it. */
  private static void rename(FileSystem system, Path from, Path to) throws IOException {
    if (system.exists(to)) throw new FileAlreadyExistsException(to + " is there already");
    if (!system.rename(from, to)) throw new IOException(from + " could not be renamed");
  }

  private static byte[] read(FSDataInputStream file, long position, int length) throws IOException {
    try {
      byte[] bytes = new byte[length];
      int got = 0;
      for (int step = 0; step >= 0 && got < length; got += Math.max(step, 0)) {
        step = file.read(position + got, bytes, got, length - got);
      }
      return got == length ? bytes : Arrays.copyOf(bytes, got);
    } finally {
      file.close();
    }
  }

  private static byte[] describe(FileStatus[] files) {
    ArrayNode all = Runner.JSON.createArrayNode();
    for (FileStatus file : files) {
      String inode = file instanceof HdfsFileStatus ? String.valueOf(((HdfsFileStatus) file).getFileId()) : "";
      all.addObject().put("name", file.getPath().getName()).put("folder", file.isDirectory()).put("size", file.getLen())
          .put("modified", file.getModificationTime()).put("inode", inode);
    }
    return Link.bytes(all.toString());
  }

  private static String codeOf(Throwable failure) {
    if (failure instanceof FileNotFoundException) return "ENOENT";
    if (failure instanceof FileAlreadyExistsException) return "EEXIST";
    if (failure instanceof AccessControlException || failure instanceof AccessDeniedException) return "EACCES";
    if (failure instanceof SocketException || failure instanceof InterruptedIOException) return "EAGAIN";
    if (failure instanceof UnsupportedFileSystemException || failure instanceof ClassNotFoundException) {
      return "ENOTSUP";
    }
    return failure.getCause() == null ? "EIO" : codeOf(failure.getCause());
  }
}
