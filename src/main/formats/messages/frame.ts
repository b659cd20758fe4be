/** A schema registry's serializers put a zero byte and the schema's id, in four bytes, before each message. */
export const FRAME_SIZE = 5;

/** The schema id in a message's frame, or undefined if the message does not begin like a frame. */
export function framedSchemaId(bytes: Buffer, start = 0, end = bytes.length): number | undefined {
  return end - start >= FRAME_SIZE && bytes[start] === 0 ? bytes.readUInt32BE(start + 1) : undefined;
}

export function frameFor(id: number): Buffer {
  const frame = Buffer.alloc(FRAME_SIZE);
  frame.writeUInt32BE(id, 1);
  return frame;
}
