package weir;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.streaming.scheduler.ReceiverInfo;
import org.apache.spark.streaming.scheduler.StreamingListener;
import org.apache.spark.streaming.scheduler.StreamingListenerReceiverStarted;
import org.apache.spark.streaming.scheduler.StreamingListenerReceiverStopped;

/** Counts the executors' cores, and tells Weir's driver of lost executors and of receivers. */
final class Watch extends SparkListener implements StreamingListener {
  private final Map<String, Integer> cores = new HashMap<String, Integer>();

  synchronized int cores() {
    int total = 0;
    for (Object each : cores.values()) total += ((Integer) each).intValue();
    return total;
  }

  public synchronized void onExecutorAdded(SparkListenerExecutorAdded added) {
    cores.put(added.executorId(), Integer.valueOf(added.executorInfo().totalCores()));
  }

  public synchronized void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
    if (cores.remove(removed.executorId()) == null) return;
    tell("lost", removed.executorId() + ": " + removed.reason(), cores());
  }

  public void onReceiverStarted(StreamingListenerReceiverStarted started) {
    tell("receiver", "", started.receiverInfo().streamId());
  }

  public void onReceiverStopped(StreamingListenerReceiverStopped stopped) {
    ReceiverInfo info = stopped.receiverInfo();
    tell("receiver", info.lastErrorMessage(), info.streamId());
  }

  private static void tell(String method, String text, int number) {
    if (Runner.driver == null || Runner.driver.isClosed()) return;
    Runner.demand(method, new byte[][] {Link.bytes(text), Link.bytes(String.valueOf(number))});
  }
}
