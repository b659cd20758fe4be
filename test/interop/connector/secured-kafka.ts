import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { kafkaTool, startKafka } from '../peers/kafka.ts';
import { run } from '../peers/processes.ts';

export const PASSWORD = 'p@ss=w0rd';
export const PASSPHRASE = 'open sesame';

/** An authority, a broker's and a client's certificate from it, and a stranger's that signs itself. */
async function makeCertificates(folder) {
  const file = (name) => join(folder, name);
  const issue = (name, ...more) =>
    run('openssl', [
      'req',
      '-x509',
      '-newkey',
      'rsa:2048',
      '-days',
      '2',
      '-subj',
      `/CN=${name}`,
      '-keyout',
      file(`${name}.key`),
      '-out',
      file(`${name}.pem`),
      ...more,
    ]);
  const signed = ['-CA', file('ca.pem'), '-CAkey', file('ca.key'), '-addext', 'basicConstraints=CA:FALSE'];
  await issue('ca', '-noenc');
  await issue('stranger', '-noenc');
  await issue('broker', '-noenc', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  await issue('client', '-passout', `pass:${PASSPHRASE}`, ...signed);
  writeFileSync(file('keystore.pem'), ['broker.key', 'broker.pem'].map((name) => readFileSync(file(name))).join(''));
}

/** One real broker with a listener for each kind of security. `folder` holds the PEM files. */
export async function startSecuredKafka() {
  const folder = mkdtempSync(join(tmpdir(), 'weir-certificates-'));
  await makeCertificates(folder);
  const plain = `org.apache.kafka.common.security.plain.PlainLoginModule required user_app="${PASSWORD}";`;
  const scram = 'org.apache.kafka.common.security.scram.ScramLoginModule required;';
  const kafka = await startKafka({
    listeners: ['SSL', 'MUTUAL', 'SASL_PLAINTEXT', 'SASL_SSL'],
    settings: {
      'listener.security.protocol.map':
        'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL,MUTUAL:SSL,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL',
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': join(folder, 'keystore.pem'),
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': join(folder, 'ca.pem'),
      'listener.name.mutual.ssl.client.auth': 'required',
      'listener.name.sasl_plaintext.sasl.enabled.mechanisms': 'PLAIN',
      'listener.name.sasl_plaintext.plain.sasl.jaas.config': plain,
      'listener.name.sasl_ssl.sasl.enabled.mechanisms': 'SCRAM-SHA-256,SCRAM-SHA-512',
      'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': scram,
      'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': scram,
      'log.cleaner.backoff.ms': 100,
    },
  });
  async function stop() {
    await kafka.stop();
    rmSync(folder, { recursive: true, force: true });
  }
  try {
    for (const mechanism of ['SCRAM-SHA-256', 'SCRAM-SHA-512']) {
      const user = [
        '--entity-type',
        'users',
        '--entity-name',
        'app',
        '--add-config',
        `${mechanism}=[password=${PASSWORD}]`,
      ];
      await kafkaTool('configs', ['--bootstrap-server', kafka.address, '--alter', ...user]);
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return { ...kafka, folder, stop };
}
