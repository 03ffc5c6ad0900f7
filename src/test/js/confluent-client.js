// Talks to the processor through Confluent's serializers.
//   node confluent-client.js produce BROKER REGISTRY TOPIC
//   node confluent-client.js elsewhere BROKER REGISTRY TOPIC TOKEN
//   node confluent-client.js consume BROKER REGISTRY TOPIC COUNT
const fs = require('node:fs');
const path = require('node:path');
const { Kafka, Partitioners, logLevel } = require('kafkajs');
const {
  AvroDeserializer, AvroSerializer, HeaderSchemaIdSerializer, SchemaRegistryClient, SerdeType,
} = require('@confluentinc/schemaregistry');

const [mode, broker, registryUrl, topic, last] = process.argv.slice(2);
const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
const registry = new SchemaRegistryClient({ baseURLs: [registryUrl] });

async function produce() {
  const published = await serializerFor('lineage-event.avsc');
  const second = await serializerFor('v2/lineage-event.avsc');
  // With no schema given, the client derives one from the value: other names, fewer fields.
  const deriving = new AvroSerializer(registry, SerdeType.VALUE, { autoRegisterSchemas: true });

  const event = { op: 'ADD', exogenous: [], facts: [], part: 1, more: false, policy: null };
  await send([
    ['published/Zürich', published,
      { ...event, clauses: [['x', 'y']], policy: { goal: 'EXACT', k: 2, epsilon: null } }],
    ['published/Zürich', published, { ...event, clauses: [['x', 'z']] }],
    ['derived/1', deriving, { clauses: [['x', 'y'], ['x', 'z']], policy: { goal: 'EXACT' } }],
    ['published/sum', second, { ...event, clauses: [], aggregate: 'SUM', terms: terms('12.50', '-20') }],
    ['derived/min', deriving, { aggregate: 'MIN', terms: terms(3, -5) }],
  ]);
}

function terms(first, second) {
  return [
    { id: 'a', weight: first, clauses: [['x', 'y']] },
    { id: 'b', weight: second, clauses: [['x', 'z']] },
  ];
}

async function serializerFor(file) {
  const schema = fs.readFileSync(path.join(__dirname, '../../../schemas', file), 'utf8');
  const id = await registry.register(`${topic}-value`, { schemaType: 'AVRO', schema });
  return new AvroSerializer(registry, SerdeType.VALUE, { useSchemaId: id });
}

// Logs in as on Confluent Cloud, and keeps its schemas in a context.
async function elsewhere() {
  const client = new SchemaRegistryClient({
    baseURLs: [`${registryUrl}/contexts/.team`],
    bearerAuthCredentials: {
      credentialsSource: 'STATIC_TOKEN', token: last, logicalCluster: 'lsrc-1', identityPoolId: 'pool-1',
    },
  });
  const serializer = (config) =>
    new AvroSerializer(client, SerdeType.VALUE, { autoRegisterSchemas: true, ...config });
  const inHeader = serializer({ schemaIdSerializer: HeaderSchemaIdSerializer });
  await send([
    ['q', serializer({}), { clauses: [['x', 'y']] }],
    ['q', inHeader, { policy: { goal: 'EXACT' }, clauses: [['x', 'z']] }],
  ]);
}

async function send(values) {
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  for (const [key, serializer, value] of values) {
    const headers = {};
    const bytes = await serializer.serialize(topic, value, headers);
    await producer.send({ topic, messages: [{ key, value: bytes, headers }] });
  }
  await producer.disconnect();
}

async function consume() {
  const deserializer = new AvroDeserializer(registry, SerdeType.VALUE, {});
  const consumer = kafka.consumer({ groupId: `${topic}-reader`, maxWaitTimeInMs: 100 });
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  let left = Number(last);
  await new Promise((resolve, reject) => {
    const eachMessage = ({ message }) =>
      deserializer.deserialize(topic, message.value).then((update) => {
        console.log(JSON.stringify(update));
        if (--left === 0) resolve();
      }, reject);
    consumer.run({ eachMessage }).catch(reject);
  });
  await consumer.disconnect();
}

({ produce, elsewhere, consume })[mode]().catch((error) => {
  console.error(error);
  process.exit(1);
});
