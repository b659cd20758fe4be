// Counts the words in its arguments, and goes on from the totals of its last run.
import { broadcast, milliseconds, SparkConf, StateSpec, StreamingContext } from 'weir';

const results = {};
const keep = (name) => (rdd) => {
  if (!rdd.isEmpty()) results[name] = Object.fromEntries(rdd.collect());
};
const ssc = StreamingContext.getOrCreate('checkpoint', () => {
  const ssc = new StreamingContext(new SparkConf().setMaster('local[2]').setAppName('totals'), milliseconds(100));
  const ignored = broadcast(new Set(['the']));
  const pairs = ssc
    .queueStream([ssc.sparkContext.parallelize(process.argv.slice(2))])
    .flatMap((line) => line.split(' '))
    .filter((word) => !ignored.value.has(word))
    .map((word) => [word, 1]);
  // These nodes have no names, so their state is found only if the library still gives them the same ids.
  pairs.updateStateByKey((ones, total = 0) => total + ones.length).foreachRDD(keep('updated'));
  pairs
    .mapWithState(StateSpec.function((_word, one, state) => state.update((state.getOption() ?? 0) + one)))
    .stateSnapshots()
    .foreachRDD(keep('mapped'));
  pairs
    .reduceByKeyAndWindow(
      (a, b) => a + b,
      (a, b) => a - b,
      '36500d',
    )
    .setName('century')
    .foreachRDD(keep('windowed'));
  return ssc;
});
await ssc.start();
await ssc.stop({ graceful: true });
console.log(JSON.stringify(results));
