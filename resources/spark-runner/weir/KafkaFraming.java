package weir;

import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Method;

/**
 * A block is a topic and a partition, and then records: offset, time, key, value, and a count of headers, each a name
 * and a value. Bytes follow their length, which is -1 for null. connectors/kafka/source/framed-records.ts reads it.
 */
final class KafkaFraming extends Framing {
  private static final long serialVersionUID = 1L;
  private static final Object[] NONE = new Object[0];
  private static final String[] FIELDS = {"offset", "timestamp", "key", "value", "headers"};

  private transient Method[] getters;
  private transient Method listHeaders;

  void write(Object record, DataOutputStream block) throws Exception {
    if (getters == null) {
      getters = new Method[FIELDS.length];
      for (int at = 0; at < FIELDS.length; at++) getters[at] = Reflect.find(record, FIELDS[at], NONE);
      listHeaders = Reflect.find(getters[4].invoke(record, NONE), "toArray", NONE);
    }
    if (block.size() == 0) {
      sized(Link.bytes((String) Reflect.call(record, "topic", NONE)), block);
      block.writeInt(((Integer) Reflect.call(record, "partition", NONE)).intValue());
    }
    for (int at = 0; at < 2; at++) block.writeDouble(((Long) getters[at].invoke(record, NONE)).doubleValue());
    for (int at = 2; at < 4; at++) sized((byte[]) getters[at].invoke(record, NONE), block);
    Object[] headers = (Object[]) listHeaders.invoke(getters[4].invoke(record, NONE), NONE);
    block.writeInt(headers.length);
    for (Object header : headers) {
      sized(Link.bytes((String) Reflect.call(header, "key", NONE)), block);
      sized((byte[]) Reflect.call(header, "value", NONE), block);
    }
  }

  private static void sized(byte[] bytes, DataOutputStream block) throws IOException {
    block.writeInt(bytes == null ? -1 : bytes.length);
    if (bytes != null) block.write(bytes);
  }
}
