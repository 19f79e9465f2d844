import type { SensorType, StepType } from '../plugin.js';

export const peerSteps: StepType[] = [];

export const peerSensors: SensorType[] = [];
