// A CommonJS script with a receiver, an error stream and a listener, whose second batch of input fails.
const { Receiver, StorageLevel, StreamingContext, seconds } = require('weir');

class Lines extends Receiver {
  onStart() {
    return this.store(['1', '2', 'three']);
  }
}

const seen = {};
const receiver = new Lines();
const ssc = new StreamingContext('local[2]', 'receiver', seconds(0.1));
const numbers = ssc.receiverStream(receiver, StorageLevel.MEMORY_ONLY).map((line) => JSON.parse(line));
numbers.errors().foreachRDD((rdd) => {
  if (!rdd.isEmpty()) seen.rejected = rdd.first();
});
numbers
  .reduce((a, b) => a + b)
  .foreachRDD(async (rdd) => {
    if (rdd.isEmpty()) return;
    if (seen.sum) throw new Error('enough');
    seen.sum = rdd.first();
    await receiver.store(['4']);
  });
ssc.addStreamingListener({
  onBatchCompleted({ batchInfo }) {
    if (batchInfo.numRecords > 0) seen.batches = [...(seen.batches ?? []), batchInfo];
  },
});
ssc
  .start()
  .then(() => ssc.awaitTermination())
  .catch((error) => console.log(JSON.stringify({ ...seen, failure: error.message, state: ssc.getState() })));
