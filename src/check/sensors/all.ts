import type { SensorType } from '../plugin.js';

export const sensors: SensorType[] = [];
