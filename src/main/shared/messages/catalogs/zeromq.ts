import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('zeromq', {
  tcpEndpoint: ['a TCP endpoint', '一个 TCP 端点'],
  writeEndpoint: [
    'Write it like "{example}". Weir has no other transport.',
    '请写成 "{example}" 这样的形式。Weir 不支持其他传输方式。',
  ],
  prefixes: ['a list of at least one prefix', '至少含一个前缀的列表'],
  writePrefixes: [
    'Write it like ["orders."], or leave it out for every message.',
    '请写成 ["orders."] 这样的形式；不设置则接收全部消息。',
  ],
  wildcardEndpoint: ['"endpoint" names no one place to connect to.', '"endpoint" 没有指定一个可以连接的确切地址。'],
  giveSenderAddress: [
    'Give the host and port of the sender, or add "bind": true.',
    '请填写发送方的主机和端口，或加上 "bind": true。',
  ],
  pullHasNoTopics: ['a PULL socket takes every message, and has no topics.', 'PULL 套接字接收全部消息，没有主题。'],
  removeTopics: ['Remove "topics", or set "socketType" to "SUB".', '请删除 "topics"，或把 "socketType" 设为 "SUB"。'],
  switchToFreePort: ['use port {port}, which is free, here and in the sender', '在这里和发送方都改用空闲的端口 {port}'],

  peerAnswers: ['A {type} socket answers at {address}.', '{address} 上的 {type} 套接字响应正常。'],
  startSender: [
    'Start the sender, or set "bind" if it connects and does not bind.',
    '请启动发送方；如果它是连接方而不是绑定方，请设置 "bind"。',
  ],
  greetingTimedOut: [
    "it did not answer ZeroMQ's greeting. Check the endpoint.",
    '对方没有响应 ZeroMQ 的问候报文。请检查端点。',
  ],
  securityUnsupported: [
    'it asks for {mechanism} security, and Weir has none. Relay it through a local proxy.',
    '对方要求 {mechanism} 安全机制，而 Weir 不支持任何安全机制。请通过本地代理转发。',
  ],
  subHandshakeClosed: [
    'it hung up during the handshake. Check "socketType": SUB reads only PUB or XPUB sockets.',
    '对方在握手期间断开了连接。请检查 "socketType"：SUB 只能读取 PUB 或 XPUB 套接字。',
  ],
  pullHandshakeClosed: [
    'it hung up during the handshake. Check "socketType": PULL reads only PUSH sockets.',
    '对方在握手期间断开了连接。请检查 "socketType"：PULL 只能读取 PUSH 套接字。',
  ],
  wrongSocketType: [
    'it is a {theirs} socket, which {own} cannot read. {advice}',
    '对方是 {theirs} 套接字，{own} 无法读取。{advice}',
  ],
  setSocketType: ['Set "socketType" to "{type}".', '请把 "socketType" 设为 "{type}"。'],
  sendFromSupportedType: ['Send from PUB, XPUB or PUSH.', '请从 PUB、XPUB 或 PUSH 套接字发送。'],
  connectionRefused: ['it refused the connection: {reason}.', '对方拒绝了连接：{reason}。'],
  messageTooLarge: [
    'it sent a message of over {bytes} bytes. Raise "maxMessageBytes".',
    '对方发来的一条消息超过了 {bytes} 字节。请调大 "maxMessageBytes"。',
  ],
  tooManyFrames: ['it sent a message of over {count} frames.', '对方发来的一条消息超过了 {count} 帧。'],

  notZmtp: ["it does not speak ZeroMQ 4's protocol: {fault}.", '对方使用的不是 ZeroMQ 4 的协议：{fault}。'],
  foreignGreeting: ['its greeting is of something else', '它的问候报文属于其他协议'],
  olderVersion: ['it is older', '它的版本较旧'],
  unknownFlags: ['a frame has unknown flags', '帧中含有未知的标志位'],
  noSocketType: ['it names no socket type', '它没有说明套接字类型'],
  handshakeSkipped: ['it skipped the handshake', '它跳过了握手'],
});
