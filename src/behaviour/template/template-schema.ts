import { z } from 'zod';
import { compileTemplate, TemplateError } from './compile.js';

export const template = z
  .string()
  .superRefine((text, context) => {
    try {
      compileTemplate(text);
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
    }
  })
  .describe("A template in Go's text/template syntax.");
