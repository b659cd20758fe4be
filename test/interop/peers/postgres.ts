import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { freePorts } from './processes.ts';

const VERSIONS = '/usr/lib/postgresql';
export const PASSWORD = 'pa/ss w@rd#7';

/** Postgres refuses to run as root, so root runs it as the user that Debian's package made. */
function account() {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** Starts Debian's server on a throwaway cluster and a free loopback port. The user `weir` logs in with `PASSWORD`. */
export async function startPostgres() {
  const bin = join(VERSIONS, String(Math.max(...readdirSync(VERSIONS).map(Number))), 'bin');
  const folder = mkdtempSync(join(tmpdir(), 'weir-postgres-'));
  const as = { ...account(), cwd: folder };
  const [data, passwordFile, key, certificate] = ['data', 'password', 'key.pem', 'cert.pem'].map((name) =>
    join(folder, name),
  );
  writeFileSync(passwordFile, PASSWORD);
  if (as.uid) for (const path of [folder, passwordFile]) chownSync(path, as.uid, as.gid);
  const run = (command, ...args) => execFileSync(command, args, { ...as, stdio: 'pipe' });
  run(
    join(bin, 'initdb'),
    '-D',
    data,
    '-U',
    'weir',
    '--pwfile',
    passwordFile,
    '-A',
    'scram-sha-256',
    '-E',
    'UTF8',
    '--locale=C',
    '-N',
  );
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
  run('openssl', 'req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', certificate, ...subject);
  const [port] = await freePorts(1);
  let server: { child: ChildProcess; ended: Promise<unknown> };
  let databases = 0;

  async function resume() {
    const settings = {
      port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      fsync: 'off',
      timezone: 'Asia/Shanghai',
      ssl: 'on',
      ssl_cert_file: certificate,
      ssl_key_file: key,
    };
    const args = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
    const child = spawn(join(bin, 'postgres'), ['-D', data, ...args], { ...as, stdio: ['ignore', 'ignore', 'pipe'] });
    server = { child, ended: once(child, 'close') };
    await new Promise((resolve, reject) => {
      let log = '';
      child.stderr.on('data', (text) => {
        log = (log + text).slice(-10_000);
        if (log.includes('ready to accept connections')) resolve();
      });
      server.ended.then(() => reject(new Error(`Postgres ended:\n${log}`)));
    });
  }

  /** Ends every connection, as a restart does. */
  async function halt() {
    server.child.kill('SIGINT');
    await server.ended;
  }

  async function connect(database) {
    const types = { getTypeParser: (id) => (id === pg.types.builtins.INT8 ? Number : pg.types.getTypeParser(id)) };
    const client = new pg.Client({ host: '127.0.0.1', port, user: 'weir', password: PASSWORD, database, types });
    await client.connect();
    return client;
  }

  async function sql(database, text) {
    const client = await connect(database);
    return client
      .query(text)
      .then(({ rows }) => rows)
      .finally(() => client.end());
  }

  await resume();
  return {
    port,
    certificate,
    halt,
    resume,
    /** A new, empty database. Its `url` has no password. */
    async database() {
      const name = `test${++databases}`;
      await sql('postgres', `CREATE DATABASE ${name}`);
      return {
        url: `postgres://weir@127.0.0.1:${port}/${name}`,
        sql: (text) => sql(name, text),
        connect: () => connect(name),
      };
    },
    async stop() {
      await halt();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
