import { claudeCode } from './claude-code.js';
import { codex } from './codex.js';
import { copilot } from './copilot.js';
import { gemini } from './gemini.js';
import { opencode } from './opencode.js';

export const DRIVERS = [claudeCode, codex, gemini, copilot, opencode];

/** Those that run.ts chose. */
export const CHOSEN = DRIVERS.filter(({ name }) => process.env.AGENTS?.split(',').includes(name));
