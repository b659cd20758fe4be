package weir;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Calls in both directions between this JVM and one Node process on the same machine. A frame is a call's number, a
 * kind, and a list of byte strings. src/main/modes/spark/link.ts is the other end.
 */
final class Link implements Runnable {
  interface Handler {
    byte[][] answer(String method, byte[][] parts) throws Exception;
  }

  private static final int CALL = 0;
  private static final int REPLY = 1;
  private static final int FAILURE = 2;

  private final Socket socket;
  private final DataInputStream in;
  private final DataOutputStream out;
  private final Handler handler;
  private final ExecutorService answering = Executors.newCachedThreadPool();
  /** By the call's number: null while it waits, then its parts or the text of its failure. */
  private final Map<Integer, Object> replies = new HashMap<Integer, Object>();
  private int nextId;
  private boolean closed;

  private Link(Socket socket, Handler handler) throws IOException {
    socket.setTcpNoDelay(true);
    this.socket = socket;
    this.in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), 65536));
    this.out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream(), 65536));
    this.handler = handler;
  }

  static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 8, InetAddress.getByName("127.0.0.1"));
  }

  /** Waits for the process that knows the token. Null if `expected`, which may be null, ends first. */
  static Link accept(ServerSocket server, String token, Process expected, Handler handler) throws IOException {
    server.setSoTimeout(200);
    try {
      while (expected == null || expected.isAlive()) {
        Socket socket = knocking(server, token);
        if (socket == null) continue;
        Link link = new Link(socket, handler);
        Thread reader = new Thread(link, "weir-link");
        reader.setDaemon(true);
        reader.start();
        return link;
      }
      return null;
    } finally {
      server.close();
    }
  }

  private static Socket knocking(ServerSocket server, String token) throws IOException {
    Socket socket;
    try {
      socket = server.accept();
    } catch (SocketTimeoutException nobody) {
      return null;
    }
    byte[] wanted = bytes(token);
    byte[] given = new byte[wanted.length];
    try {
      socket.setSoTimeout(30000);
      new DataInputStream(socket.getInputStream()).readFully(given);
      socket.setSoTimeout(0);
    } catch (IOException silent) {
      given = new byte[0];
    }
    if (MessageDigest.isEqual(wanted, given)) return socket;
    socket.close();
    return null;
  }

  static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.UTF_8);
  }

  byte[][] call(String method, byte[][] parts) throws IOException, InterruptedException {
    byte[][] named = new byte[parts.length + 1][];
    named[0] = bytes(method);
    System.arraycopy(parts, 0, named, 1, parts.length);
    Integer id = expect();
    try {
      write(id.intValue(), CALL, named);
      Object reply = await(id);
      if (reply instanceof String) throw new IOException((String) reply);
      return (byte[][]) reply;
    } finally {
      forget(id);
    }
  }

  synchronized boolean isClosed() {
    return closed;
  }

  synchronized void awaitClose() throws InterruptedException {
    while (!closed) wait();
  }

  synchronized void close() {
    closed = true;
    notifyAll();
    answering.shutdown();
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      return;
    }
  }

  public void run() {
    try {
      while (true) {
        int id = in.readInt();
        int kind = in.readInt();
        byte[][] parts = new byte[in.readInt()][];
        for (int at = 0; at < parts.length; at++) {
          parts[at] = new byte[in.readInt()];
          in.readFully(parts[at]);
        }
        if (kind == CALL) answerLater(id, parts);
        else if (kind == REPLY) settle(Integer.valueOf(id), parts);
        else settle(Integer.valueOf(id), text(parts[0]));
      }
    } catch (IOException ended) {
      return;
    } finally {
      close();
    }
  }

  synchronized Integer expect() {
    Integer id = Integer.valueOf(nextId++);
    replies.put(id, null);
    return id;
  }

  synchronized Object await(Integer id) throws InterruptedException {
    while (replies.get(id) == null && !closed) wait();
    if (replies.get(id) != null) return replies.get(id);
    return "the Node process ended. Its last words are in the log of the executor.";
  }

  synchronized void forget(Integer id) {
    replies.remove(id);
  }

  synchronized void settle(Integer id, Object reply) {
    if (replies.containsKey(id)) replies.put(id, reply);
    notifyAll();
  }

  private void answerLater(final int id, final byte[][] named) {
    answering.execute(new Runnable() {
      public void run() {
        answer(id, named);
      }
    });
  }

  void answer(int id, byte[][] named) {
    int kind = REPLY;
    byte[][] reply;
    try {
      reply = handler.answer(text(named[0]), (byte[][]) Arrays.copyOfRange(named, 1, named.length));
    } catch (Throwable failure) {
      kind = FAILURE;
      reply = new byte[][] {bytes(reasonOf(failure))};
    }
    try {
      write(id, kind, reply);
    } catch (IOException ended) {
      close();
    }
  }

  /** Spark wraps what a task threw in an account of its attempts, with their stack traces. */
  private static String reasonOf(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) cause = cause.getCause();
    return cause.getMessage() == null ? cause.toString() : cause.getMessage();
  }

  private void write(int id, int kind, byte[][] parts) throws IOException {
    synchronized (out) {
      out.writeInt(id);
      out.writeInt(kind);
      out.writeInt(parts.length);
      for (byte[] part : parts) {
        out.writeInt(part.length);
        out.write(part);
      }
      out.flush();
    }
  }
}
