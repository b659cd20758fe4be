package weir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.function.Function2;

/** Has Node write what one partition of a stage gave its outputs, and gives the reports for the driver. */
final class OutputTask implements Function2 {
  private static final long serialVersionUID = 1L;

  public Object call(Object partition, Object letters) throws Exception {
    List<byte[]> reports = new ArrayList<byte[]>();
    for (Iterator each = (Iterator) letters; each.hasNext(); ) {
      Letter letter = (Letter) each.next();
      if (letter.to == Letter.REPORT) reports.add(letter.data);
      if (letter.to != Letter.OUTPUTS) continue;
      List parts = Collections.singletonList(letter.data);
      reports.addAll(Arrays.asList((Object[]) ExecutorSide.run("write", parts, Collections.emptyIterator(), null)));
    }
    return reports.iterator();
  }
}
