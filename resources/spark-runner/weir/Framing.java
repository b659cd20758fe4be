package weir;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.Serializable;
import java.util.Iterator;

/** Packs a partition's records into the blocks that Node reads. As it is, it takes bytes, and text as lines. */
class Framing implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BLOCK_BYTES = 256 * 1024;

  /** Null when there are no more records. */
  final byte[] nextBlock(Iterator records) throws Exception {
    if (!records.hasNext()) return null;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream block = new DataOutputStream(bytes);
    while (block.size() < BLOCK_BYTES && records.hasNext()) write(records.next(), block);
    return bytes.toByteArray();
  }

  void write(Object record, DataOutputStream block) throws Exception {
    block.write(record instanceof String ? Link.bytes(record + "\n") : (byte[]) record);
  }
}
