import { defineSink } from '../../contracts/sink.ts';
import { toJson } from '../../formats/values/json.ts';
import { messages } from '../../shared/messages/catalogs/http.ts';
import { httpSettings } from './settings.ts';

export const toHttp = defineSink<typeof httpSettings, unknown, string[]>({
  type: 'toHttp',
  summary: 'Sends records to a web service, as JSON.',
  details:
    'Requests go in order, and are sent again with back-off after a network error, a time-out, 408, 425, 429 or 5xx, ' +
    'honouring Retry-After. Each has the headers `Weir-Batch-Id`, `Weir-Part` and `Idempotency-Key`.',
  settings: httpSettings,
  guarantee: () => 'at least once',

  check: ({ token, headers = [] }) =>
    token !== undefined && headers.some(([name]) => name.toLowerCase() === 'authorization')
      ? [{ setting: 'token', message: messages.authorizationTwice, suggestion: messages.removeOne }]
      : [],

  async testConnection({ url }, { signal }) {
    const { hostname, port, protocol, host } = new URL(url);
    const { connectTo } = await import('../socket/addresses.ts');
    const number = Number(port || (protocol === 'https:' ? 443 : 80));
    (await connectTo(hostname.replace(/^\[|\]$/g, ''), number, signal, messages.checkServerRuns)).destroy();
    return messages.acceptsConnections({ host });
  },

  async open(settings, context) {
    const { HttpSink } = await import('./http-sink.ts');
    return new HttpSink(settings, context);
  },

  writer: () => ({
    open() {
      const records: string[] = [];
      return { write: (record) => void records.push(toJson(record)), finish: () => records };
    },
  }),
});
