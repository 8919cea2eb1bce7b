import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError } from '@trueup/errors';
import { KafkaAdmin } from '@trueup/kafka';
import { TestKafka } from '@trueup/kafka/testing';
import { pickFreePort, startKafka } from '@trueup/local-stack';
import {
  eventually,
  hintedItems,
  itemEvent,
  makeCertificates,
  TestPipeline,
} from '@trueup/testing';

const TOPIC = 'theirs.public.items';
const PASSWORD = 'pä55word';
const MODULES = 'org.apache.kafka.common.security';
let pipeline, pem, broker, saslTls, mutualTls;

// A broker of its own, with one listener for SASL over TLS and one for client certificates.
beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems({ topic: TOPIC }));
  pem = await makeCertificates(pipeline.dir);
  const port = await pickFreePort();
  [saslTls, mutualTls] = [`127.0.0.1:${port}`, `127.0.0.1:${await pickFreePort([port])}`];
  const scram = `${MODULES}.scram.ScramLoginModule required;`;
  broker = await startKafka(join(pipeline.dir, 'broker'), ({ kafka, controller }) => {
    const listeners = `PLAINTEXT://127.0.0.1:${kafka},SASL_SSL://${saslTls},SSL://${mutualTls}`;
    return {
      formatArgs: [256, 512].map(
        (bits) => `--add-scram=SCRAM-SHA-${bits}=[name=ann,password=${PASSWORD}]`,
      ),
      settings: {
        listeners: `${listeners},CONTROLLER://127.0.0.1:${controller}`,
        'advertised.listeners': listeners,
        'listener.security.protocol.map':
          'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL',
        'ssl.keystore.type': 'PEM',
        'ssl.keystore.location': pipeline.write(
          'broker.pem',
          readFileSync(pem.key, 'utf8') + readFileSync(pem.cert, 'utf8'),
        ),
        'ssl.truststore.type': 'PEM',
        'ssl.truststore.location': pem.ca,
        'listener.name.ssl.ssl.client.auth': 'required',
        'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
        'listener.name.sasl_ssl.plain.sasl.jaas.config': `${MODULES}.plain.PlainLoginModule required user_ann="${PASSWORD}";`,
        'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': scram,
        'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': scram,
      },
    };
  });
});
afterAll(async () => {
  await broker?.stop();
  await pipeline.close();
});

const trusting = (BROKERS) => ({ BROKERS, TLS_CA_FILE: pem.ca });
const login = (SASL_MECHANISM, password = PASSWORD) => ({
  ...trusting(saslTls),
  SASL_MECHANISM,
  SASL_USERNAME: 'ann',
  SASL_PASSWORD_FILE: pipeline.write('password', `${password}\n`),
});
const carded = () => ({ ...trusting(mutualTls), TLS_CERT_FILE: pem.cert, TLS_KEY_FILE: pem.key });
const lockedKey = (TLS_KEY_PASSWORD) => {
  const lock = { type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: PASSWORD };
  const key = createPrivateKey(readFileSync(pem.key)).export(lock);
  return { ...carded(), TLS_KEY_FILE: pipeline.write('locked.pem', key), TLS_KEY_PASSWORD };
};

/** Makes these the pipeline's only TRUEUP_KAFKA_ variables. */
function use(settings) {
  for (const name of Object.keys(pipeline.env)) {
    if (name.startsWith('TRUEUP_KAFKA_')) delete pipeline.env[name];
  }
  for (const [name, value] of Object.entries(settings))
    pipeline.env[`TRUEUP_KAFKA_${name}`] = value;
}

async function countBrokers(settings) {
  use(settings);
  const admin = new KafkaAdmin(pipeline.context().kafka);
  return admin.countBrokers().finally(() => admin.close());
}

test.each([
  ['PLAIN', () => login('PLAIN')],
  ['SCRAM-SHA-256', () => login('SCRAM-SHA-256')],
  ['SCRAM-SHA-512', () => login('scram-sha-512')],
  ['a client certificate', carded],
  ['a client certificate with an encrypted key', () => lockedKey(PASSWORD)],
])('%s gets in', async (_, settings) => {
  expect(await countBrokers(settings())).toBe(1);
});

test.each([
  ['a wrong PLAIN password', () => login('PLAIN', 'mistaken'), 'Check TRUEUP_KAFKA_SASL_USERNAME'],
  [
    'a wrong SCRAM password',
    () => login('SCRAM-SHA-512', 'mistaken'),
    'Check TRUEUP_KAFKA_SASL_USERNAME',
  ],
  ['no login', () => trusting(saslTls), 'If it needs SASL'],
  ['no TLS', () => ({ BROKERS: saslTls }), 'TRUEUP_KAFKA_TLS=true'],
  [
    'the public authorities',
    () => ({ BROKERS: saslTls, TLS: 'true' }),
    'not trusted. Set TRUEUP_KAFKA_TLS_CA_FILE',
  ],
  ['another authority', () => ({ ...login('PLAIN'), TLS_CA_FILE: pem.otherCa }), 'not trusted'],
  ['no client certificate', () => trusting(mutualTls), 'Set TRUEUP_KAFKA_TLS_CERT_FILE'],
  ["a wrong key's password", () => lockedKey('mistaken'), 'TRUEUP_KAFKA_TLS_KEY_PASSWORD'],
  ['TLS where there is none', () => trusting(broker.brokers), 'If it takes no TLS'],
  [
    'a login where there is none',
    () => ({ ...login('PLAIN'), ...carded() }),
    'If it takes no SASL',
  ],
])('%s is told what to do', async (_, settings, advice) => {
  const refusal = await countBrokers(settings()).catch(describeError);
  expect(refusal).toContain(advice);
  expect(refusal).not.toMatch(new RegExp(`mistaken|${PASSWORD}`));
});

test('the projector posts what it reads with SASL over TLS, and logs no password', async () => {
  const kafka = new TestKafka(broker.brokers);
  await kafka.createTopic(TOPIC);
  const events = ['10.25', '4.50'].map((amount, id) => ({ value: itemEvent('c', { id, amount }) }));
  await kafka.produce(TOPIC, events);

  use(login('SCRAM-SHA-512'));
  pipeline.env.TRUEUP_LOG_LEVEL = 'debug';
  const projector = pipeline.spawn('run', 'projector');
  await eventually(async () => expect(await pipeline.balances()).toEqual({ 'ann USD': '14.75' }));
  const { code, stdout, stderr } = await projector.stop();
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).not.toContain(PASSWORD);
});
