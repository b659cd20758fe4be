import { defineMessages } from '../catalog.ts';

/** Starting, watching and stopping runs. Those that start with a small letter follow the name of a node. */
export const messages = defineMessages('runs', {
  alreadyRunning: ['"{name}" is already running. Stop it first.', '“{name}”已在运行。请先停止它。'],
  notRunning: ['"{name}" is not running. Press Run to start it.', '“{name}”没有在运行。请点击“运行”启动它。'],
  notRunningHere: [
    '"{name}" is not running here. Start it with "weir serve FILE --run", or press Run.',
    '“{name}”没有在此处运行。请用 "weir serve FILE --run" 启动它，或点击“运行”。',
  ],
  renamedWhileRunning: [
    'A running pipeline keeps its name, "{name}". Stop it, then Run it under the new one.',
    '正在运行的管道不能改名，它仍叫“{name}”。请先停止，再以新名称运行。',
  ],
  stopStalled: [
    'The stop waits no longer, since nothing is moving. A batch that was under way is left to the next run.',
    '由于没有任何进展，停止操作不再等待。进行中的批次留待下次运行处理。',
  ],
  nodeStalled: ['has not answered.', '没有响应。'],
  needsScript: [
    'this node runs inside the script that defined it. Run that script instead.',
    '此节点在定义它的脚本中运行。请改为运行该脚本。',
  ],
  driverFailed: ['the driver thread failed: {reason}', '驱动线程出错：{reason}'],
  driverEnded: ['the driver thread ended.', '驱动线程已结束。'],
  warning: ['warning: {text}', '警告：{text}'],
  error: ['error: {text}', '错误：{text}'],
  fieldAbsent: [
    'no field "{field}" was found in the records sampled, so it counts as blank.',
    '抽样的记录中没有字段“{field}”，因此按空值处理。',
  ],
  fieldsSeen: ['The fields are {fields}.', '现有的字段是 {fields}。'],
  parseFirst: [
    'Put parseJson, parseCsv or extract before this node.',
    '请在此节点之前加上 parseJson、parseCsv 或 extract。',
  ],
  noDashboard: [
    '"{name}" gives no results. Add a dashboard output to it.',
    '“{name}”不产生结果。请为它添加一个 dashboard 输出。',
  ],
  dashboardMissing: [
    '"{name}" has no dashboard output "{node}". It has: {nodes}.',
    '“{name}”没有名为“{node}”的 dashboard 输出。现有的是：{nodes}。',
  ],
  stateOnCluster: ['"{name}" runs on a cluster, which has its state.', '“{name}”在集群上运行，状态保存在集群中。'],
  notStateful: [
    '"{name}" has no node "{node}" that keeps state. Those that do: {nodes}.',
    '“{name}”中没有名为“{node}”的有状态节点。有状态的节点是：{nodes}。',
  ],
  noneStateful: [
    '"{name}" has no node "{node}" that keeps state. None does.',
    '“{name}”中没有名为“{node}”的有状态节点。它的节点都不保存状态。',
  ],
});
