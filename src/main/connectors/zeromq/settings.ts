import { messages } from '../../shared/messages/catalogs/zeromq.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import {
  choice,
  flag,
  json,
  mustBe,
  optional,
  refine,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';
import { type HostPort, parseAddress } from '../socket/addresses.ts';
import { maxMessageBytesSetting, payloadSetting } from '../support/payloads.ts';

const EXAMPLE = 'tcp://127.0.0.1:5556';
export const EVERY_INTERFACE = '0.0.0.0';

function readEndpoint(written: string): HostPort {
  const address = /^tcp:\/\/(.*)$/.exec(written.trim())?.[1] ?? '';
  const endpoint = parseAddress(address.replace(/^\*:/, `${EVERY_INTERFACE}:`).replace(/:\*$/, ':0'));
  return endpoint ?? mustBe(messages.tcpEndpoint, written, messages.writeEndpoint({ example: EXAMPLE }));
}

/** The `list` setting is not used here, because it would split a prefix at its commas and trim its spaces. */
function readPrefixes(raw: unknown): string[] {
  const prefixes: unknown[] = Array.isArray(raw) ? raw : [raw];
  if (prefixes.length > 0 && prefixes.every((prefix) => typeof prefix === 'string')) return prefixes;
  return mustBe(messages.prefixes, raw, messages.writePrefixes);
}

export const zeromqSettings = {
  endpoint: refine(
    text({ help: 'Where to connect or bind. With bind, * is every interface, or any free port.', example: EXAMPLE }),
    readEndpoint,
  ),
  socketType: choice(['SUB', 'PULL'], { help: 'SUB reads a PUB or XPUB socket, and PULL a PUSH.', default: 'SUB' }),
  bind: flag({ help: 'Listens for any number of senders, instead of connecting to one.', default: false }),
  topics: optional(
    json(
      { help: 'For SUB: a message must begin with one of these. By default, any does.', example: ['orders.'] },
      readPrefixes,
    ),
  ),
  // Not a message: it is the help of a setting.
  format: payloadSetting(
    'How each frame is read: as UTF-8 text, or as bytes. With json, the last is JSON and the others are text.',
  ),
  // Not a message: it is the help of a setting.
  maxMessageBytes: maxMessageBytesSetting(
    'The largest message, with all its frames. A larger one ends its connection.',
  ),
};

export type ZeromqSettings = SettingValues<typeof zeromqSettings>;

export function portAdvice(port: number): Localizable {
  return messages.switchToFreePort({ port });
}
