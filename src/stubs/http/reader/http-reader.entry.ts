// A thread that parses and checks documents.
import { serveJobs } from '../threads/serve.js';
import { JOBS } from './jobs.js';

serveJobs(({ name, input }: { name: keyof typeof JOBS; input: never }) => JOBS[name](input));
