import { defineSink } from '../../contracts/sink.ts';
import { toJson } from '../../formats/values/json.ts';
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
      ? [{ setting: 'token', message: '"token" and "headers" both set Authorization.', suggestion: 'Remove one.' }]
      : [],

  async testConnection({ url }, { signal }) {
    const { hostname, port, protocol, host } = new URL(url);
    const { connectTo } = await import('../socket/addresses.ts');
    const number = Number(port || (protocol === 'https:' ? 443 : 80));
    (
      await connectTo(hostname.replace(/^\[|\]$/g, ''), number, signal, 'Check that it runs, and check "url".')
    ).destroy();
    return `${host} takes connections. No request was sent, so its certificate, path and credentials are untried.`;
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
