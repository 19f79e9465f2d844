// Pure. The engine cannot rename a file, so a record is written to two files in turn: a cut write spoils only one.
import { DamagedRecordError, type EnvironmentRecord, parseRecord } from '../../../environment/record.js';
import { checkFormat, LAYOUT_FORMAT } from './names.js';

export interface Slot {
  sequence: number;
  record: EnvironmentRecord;
}

export function slotFile({ sequence, record }: Slot): { name: string; text: string } {
  return {
    name: `slot-${sequence % 2}.json`,
    text: JSON.stringify({ format: LAYOUT_FORMAT, sequence, record }),
  };
}

function wholeSlot(text: string, where: string): Slot[] {
  try {
    const { format, sequence, record } = Object(JSON.parse(text));
    if (format === undefined) return [];
    checkFormat(format, `The record in ${where}`);
    return [{ sequence, record: parseRecord(JSON.stringify(record), where) }];
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  }
}

/** The last whole record in these files. A lone spoilt one is a first write that was cut, before anything ran. */
export function newestSlot(texts: string[], where: string): Slot | undefined {
  const [newest] = texts.flatMap((text) => wholeSlot(text, where)).sort((a, b) => b.sequence - a.sequence);
  if (newest || texts.length < 2) return newest;
  throw new DamagedRecordError(where);
}
