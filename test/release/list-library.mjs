// Prints the library's exports and their members. Streams and builders are not exported, so it makes one of each.
import { createRequire } from 'node:module';
import * as imported from 'weir';

const required = createRequire(import.meta.url)('weir');
// The bundler adds exports of its own, such as `api_exports` and `SparkContext$1`, which are no part of the library.
const exported = Object.keys(required).filter((name) => !/[$_]/.test(name));
const builtIn = [null, Object.prototype, Function.prototype, Array.prototype];
const members = (value, place) => {
  if (Object(value) !== value || builtIn.includes(value)) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([name]) => !['constructor', 'prototype', 'length', 'name'].includes(name))
    .map(([name, { value }]) => `${place}${name}${typeof value === 'function' ? '()' : ''}`);
  return [...own, ...members(Object.getPrototypeOf(value), place)];
};
const context = new required.StreamingContext('local', 1000);
const pairs = context.queueStream([]);
const facts = [
  ...exported.flatMap((name) => [
    `require ${name}`,
    ...(name in imported ? [`import ${name}`] : []),
    ...members(required[name], `${name}.`),
    ...members(required[name].prototype, `${name}#`),
  ]),
  ...members(context, 'StreamingContext#'),
  ...members(context.sparkContext, 'SparkContext#'),
  ...members(pairs, 'DStream#'),
  ...members(
    pairs.mapWithState(() => 1),
    'DStream#',
  ),
  ...members(required.broadcast(1), 'Broadcast#'),
  ...members(required.KinesisInputDStream.builder(), 'KinesisInputDStream.builder().'),
];
console.log(JSON.stringify(facts));
