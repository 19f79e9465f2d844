import { stringify } from 'yaml';
import type { ReportType } from '../plugin.js';
import { page } from './html.js';
import { junitSuites } from './junit.js';
import { junitXml } from './junit-xml.js';
import { tap } from './tap.js';

export const reports: ReportType[] = [
  { name: 'xml', extension: 'xml', write: (run) => junitXml(junitSuites(run)) },
  { name: 'json', extension: 'json', write: (run) => `${JSON.stringify(run, null, 2)}\n` },
  { name: 'yaml', extension: 'yaml', write: (run) => stringify(run) },
  { name: 'tap', extension: 'tap', write: tap },
  { name: 'html', extension: 'html', write: page },
];
