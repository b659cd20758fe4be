import { defineMessages } from '../catalog.ts';

/** The `socket` node's messages, and those about TCP that other connectors share. */
export const messages = defineMessages('socket', {
  hostAlone: ['a host name or an address alone', '单独的主机名或地址'],
  writeHost: ['Write "host": "localhost", and give "port" apart.', '请写成 "host": "localhost"，并另行设置 "port"。'],
  portZero: ['there is no port 0 to connect to.', '无法连接端口 0。'],
  giveServerPort: ["Give the server's, such as 9999.", '请填写服务器的端口，例如 9999。'],

  connecting: ['Connecting to {address}', '正在连接 {address}'],
  connected: ['Connected to {address}', '已连接到 {address}'],
  connectionClosed: ['{address} closed the connection', '{address} 关闭了连接'],
  connectionBroke: ['the connection to {address} broke: {reason}', '与 {address} 的连接已中断：{reason}'],
  peerClosed: ['it closed the connection.', '对方关闭了连接。'],
  nothingListening: ['nothing is listening on {address}. {advice}', '{address} 上没有程序在监听。{advice}'],
  startNetcat: [
    'Start a server with "nc -lk {port}" in a Weir console, or "weir nc -lk {port}" in a shell.',
    '请在 Weir 控制台中运行 "nc -lk {port}"，或在终端中运行 "weir nc -lk {port}" 来启动服务器。',
  ],
  startServer: ['Start the server, or check the host and the port.', '请启动服务器，或检查主机和端口。'],
  hostUnknown: ['there is no host named "{host}". Check its spelling.', '没有名为“{host}”的主机。请检查拼写。'],
  lookupFailed: ['the name "{host}" could not be looked up. Check the network.', '无法解析名称“{host}”。请检查网络。'],
  connectTimedOut: [
    '{address} did not answer. Check the address, the network and any firewall.',
    '{address} 没有响应。请检查地址、网络和防火墙。',
  ],
  connectFailed: ['could not connect to {address}: {reason}.', '无法连接 {address}：{reason}。'],

  openingPort: ['Opening port {port}', '正在打开端口 {port}'],
  listeningNoClients: ['Listening on {address}, no clients', '正在监听 {address}，没有客户端'],
  listeningClients: ['Listening on {address}, {count} {count|client|clients}', '正在监听 {address}，{count} 个客户端'],
  listeningNoConnections: ['Listening on {address}, no connections', '正在监听 {address}，没有连接'],
  listeningConnections: [
    'Listening on {address}, {count} {count|connection|connections}',
    '正在监听 {address}，{count} 个连接',
  ],
  listeningNoSenders: ['Listening on {address}, no senders', '正在监听 {address}，没有发送方'],
  listeningSenders: ['Listening on {address}, {count} {count|sender|senders}', '正在监听 {address}，{count} 个发送方'],
  portTaken: [
    'port {port} is taken. Stop what listens there, or {advice}.',
    '端口 {port} 已被占用。请停止占用它的程序，或{advice}。',
  ],
  chooseAnotherPort: ['use another', '改用其他端口'],
  setFreePort: ['set "port" to {port}, which is free', '把 "port" 改为空闲的 {port}'],
  portPrivileged: [
    'the system keeps port {port} for itself. Use another, from 1024 up.',
    '端口 {port} 由系统保留。请改用 1024 或以上的端口。',
  ],
  notLocalAddress: [
    '"{host}" is not an address of this machine. Listen on {loopback}, or on 0.0.0.0 for all.',
    '“{host}”不是本机的地址。请监听 {loopback}，或用 0.0.0.0 监听所有地址。',
  ],
  listenFailed: ['could not listen on {address}: {reason}.', '无法监听 {address}：{reason}。'],
  tooManyConnections: [
    'a connection was turned away, since {count} are open.',
    '已有 {count} 个连接，因此拒绝了一个新连接。',
  ],
  acceptFailed: ['a connection could not be accepted: {reason}', '无法接受连接：{reason}'],
  peerDisconnected: ['{peer} was disconnected: {reason}', '已断开与 {peer} 的连接：{reason}'],
  anyPortAvailable: ['A free port of {host} can be opened.', '可以在 {host} 上打开一个空闲端口。'],
  addressAvailable: ['{address} is free to listen on.', '{address} 未被占用，可以监听。'],

  wrongEncoding: [
    '{peer} sent bytes that are not {encoding}, and they read as \ufffd. Set "encoding" to what it sends, such as gb18030 or windows-1252.',
    '{peer} 发来了不是 {encoding} 的字节，它们被读作 \ufffd。请把 "encoding" 设为对方使用的编码，例如 gb18030 或 windows-1252。',
  ],
  lineRejected: ['line {number} from {peer} {reason}', '来自 {peer} 的第 {number} 行{reason}'],
  lineCutOff: ['was cut off by the end of its connection.', '因连接结束而被截断。'],

  sparkCannotListen: [
    'Spark\'s socket stream only connects. Remove "listen", and name a server.',
    'Spark 的套接字流只能主动连接。请删除 "listen"，并指定一个服务器。',
  ],
  sparkReadsOnlyUtf8: [
    'Spark\'s socket stream reads only UTF-8. Remove "encoding".',
    'Spark 的套接字流只能读取 UTF-8。请删除 "encoding"。',
  ],
  sparkLoopbackHost: [
    'to an executor, {host} is its own machine. Set "host" to a name that the executors can reach.',
    '对执行器来说，{host} 是它自己所在的机器。请把 "host" 设为执行器能够访问的名称。',
  ],
});
