import { defineMessages } from '../catalog.ts';

/** Trying one node's connection. */
export const messages = defineMessages('connection-test', {
  nodeMissing: ['The pipeline has no node "{node}".', '管道中没有节点“{node}”。'],
  nothingToTest: ['A node of type "{type}" has no connection to test.', '“{type}”类型的节点没有可测试的连接。'],
  runsNothing: ['a connection test runs no part of the pipeline.', '连接测试不会运行管道的任何部分。'],
  timedOut: [
    'there was no answer within {timeout}. Check the address, the network and any firewall.',
    '{timeout} 内没有收到响应。请检查地址、网络和防火墙。',
  ],
  stopped: ['the test was stopped.', '测试已停止。'],
});
