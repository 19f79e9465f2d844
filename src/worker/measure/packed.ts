import { mergeSamples, type Sample, type Span } from './sample.js';

/** A sample as a worker holds it. As JSON, a busy second takes an eighth of the memory of its many small arrays. */
export interface PackedSample extends Span {
  json: string;
}

export function pack(sample: Sample): PackedSample {
  return { from: sample.from, to: sample.to, json: JSON.stringify(sample) };
}

export function unpack({ json }: PackedSample): Sample {
  return JSON.parse(json);
}

export function mergePacked(samples: PackedSample[]): PackedSample {
  return pack(mergeSamples(samples.map(unpack)));
}
