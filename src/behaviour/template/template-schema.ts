import { z } from 'zod';
import { compileTemplate, TemplateError, type TemplateOptions } from './compile.js';

/** For templates that may call `functions` of a kind's own. */
export function templateWith(functions?: TemplateOptions['functions']) {
  return z.string().superRefine((text, context) => {
    try {
      compileTemplate(text, { functions });
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
    }
  });
}

export const template = templateWith().describe("A template in Go's text/template syntax.");
