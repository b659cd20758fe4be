import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { RegistryClient } from '../../../src/main/formats/schemas/registry-client.ts';
import { runWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain } from '../../support/pipelines.ts';

/** Makes `NAME.key` and `NAME.pem`. */
function certify(folder, name, options) {
  const words = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`;
  execFileSync('openssl', [...words.split(' '), ...options], { cwd: folder, stdio: 'pipe' });
}

test('toHttp sends over TLS only to a server whose authority and name it can trust, and loses nothing meanwhile', async () => {
  const home = tempFolder();
  certify(home, 'authority', []);
  certify(home, 'server', '-CA authority.pem -CAkey authority.key -addext subjectAltName=IP:127.0.0.1'.split(' '));
  const [key, cert] = ['server.key', 'server.pem'].map((name) => readFileSync(join(home, name)));
  const bodies = [];
  const server = createServer({ key, cert }, async (request, response) => {
    bodies.push(await text(request));
    response.end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');

  function send(origin, env) {
    const url = `${origin}:${server.address().port}/in`;
    const nodes = chain({ type: 'queue', batches: [['好']] }, { type: 'toHttp', url, retries: 0 });
    writeFileSync(
      join(home, 'send.weir.json'),
      JSON.stringify({ name: 'send', batchInterval: '50ms', master: 'local', nodes }),
    );
    return runWeir(['run', 'send.weir.json', '--batches', '1'], { home, env });
  }
  const refusal = (words) => ({ status: 1, stderr: expect.stringMatching(words) });
  const trusting = { NODE_EXTRA_CA_CERTS: join(home, 'authority.pem') };

  expect(await send('https://127.0.0.1', {})).toMatchObject(refusal(/NODE_EXTRA_CA_CERTS/));
  expect(await send('https://localhost', trusting)).toMatchObject(refusal(/a name that its certificate is for/));
  expect(bodies).toEqual([]);
  expect(await send('https://127.0.0.1', trusting)).toMatchObject({ status: 0 });
  expect(bodies).toEqual(['["好"]']);
});

test('a schema registry is asked over TLS only if its authority is trusted', async () => {
  const home = tempFolder();
  certify(home, 'authority', []);
  certify(home, 'server', '-CA authority.pem -CAkey authority.key -addext subjectAltName=IP:127.0.0.1'.split(' '));
  const [key, cert] = ['server.key', 'server.pem'].map((name) => readFileSync(join(home, name)));
  const server = createServer({ key, cert }, (_request, response) => response.end('{"schema":"\\"int\\""}')).listen(
    0,
    '127.0.0.1',
  );
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const address = `https://127.0.0.1:${server.address().port}`;
  await expect(new RegistryClient({ address }).byId(1)).rejects.toThrow('Name its authority in "registryCa"');
  expect(await new RegistryClient({ address, ca: join(home, 'authority.pem') }).byId(1)).toMatchObject({
    text: '"int"',
  });
});
