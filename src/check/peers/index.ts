// Importing these loads no client: each asks `loadPeer` for its own when it runs.
import type { SensorType, StepType } from '../plugin.js';
import { grpc } from './grpc/step.js';
import { imap } from './imap/step.js';
import { kafka, kafkaSensor } from './kafka/step.js';
import { mqtt, mqttSensor } from './mqtt.js';
import { rabbitmq, rabbitmqSensor } from './rabbitmq/step.js';
import { redis, redisSensor } from './redis.js';
import { smtp } from './smtp.js';
import { dbfixtures, sql } from './sql/step.js';
import { web } from './web/step.js';

export const peerSteps: StepType[] = [smtp, imap, sql, dbfixtures, redis, rabbitmq, mqtt, kafka, grpc, web];

export const peerSensors: SensorType[] = [redisSensor, rabbitmqSensor, mqttSensor, kafkaSensor];
