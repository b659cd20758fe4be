package weir;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;

/**
 * The executors' cores, each as the location that Spark knows its executor by. A partition of state asks for the same
 * seat in every batch, and so finds its state in memory. A seat keeps its number when others come and go.
 */
final class Seats extends SparkListener {
  /** Null where an executor has left. */
  private final List<String> locations = new ArrayList<String>();
  private final List<String> owners = new ArrayList<String>();
  private final List<String> losses = new ArrayList<String>();

  public synchronized void onExecutorAdded(SparkListenerExecutorAdded added) {
    String location = "executor_" + added.executorInfo().executorHost() + "_" + added.executorId();
    for (int core = 0; core < added.executorInfo().totalCores(); core++) {
      int free = locations.indexOf(null);
      if (free < 0) {
        locations.add(location);
        owners.add(added.executorId());
      } else {
        locations.set(free, location);
        owners.set(free, added.executorId());
      }
    }
  }

  public synchronized void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
    if (!owners.contains(removed.executorId())) return;
    for (int at = owners.indexOf(removed.executorId()); at >= 0; at = owners.indexOf(removed.executorId())) {
      locations.set(at, null);
      owners.set(at, null);
    }
    losses.add(removed.executorId() + ": " + removed.reason());
  }

  synchronized int count() {
    return taken().size();
  }

  /** Null while there is no executor. */
  synchronized String locationOf(int seat) {
    if (seat < locations.size() && locations.get(seat) != null) return (String) locations.get(seat);
    List<String> taken = taken();
    return taken.isEmpty() ? null : (String) taken.get(seat % taken.size());
  }

  /** The executors that were lost since the last call, one to a line. */
  synchronized String takeLosses() {
    StringBuilder lines = new StringBuilder();
    for (Object loss : losses) lines.append(((String) loss).replace('\n', ' ')).append('\n');
    losses.clear();
    return lines.toString();
  }

  private List<String> taken() {
    List<String> taken = new ArrayList<String>();
    for (Object location : locations) if (location != null) taken.add((String) location);
    return taken;
  }
}
