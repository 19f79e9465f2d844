import type { StepType } from '../plugin.js';
import { exec } from './exec.js';
import { http } from './http.js';
import { readfile } from './readfile.js';

export const steps: StepType[] = [exec, http, readfile];
