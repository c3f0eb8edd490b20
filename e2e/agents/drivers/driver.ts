import type { ModelApi } from '../models/model-api.js';
import type { ScriptedModel } from '../models/scripted-model.js';

export const PROMPT = 'Use my app.';
export const MADE_UP_KEY = 'made-up-key';

export interface Start {
  home: string;
  project: string;
  modelUrl: string;
  /** Whether the person has allowed all of the gateway's tools. Otherwise the agent's defaults hold. */
  allowsTools: boolean;
  /** Further arguments for the agent, such as those that resume a conversation. */
  args: string[];
}

/** Where an agent is to log in to a hosted gateway. */
export interface LoginStart extends Pick<Start, 'home' | 'project'> {
  /** A registered client, for an agent that would name a document on its maker's site. */
  clientId: string;
}

/** An agent's own login, in a terminal. */
export interface LoginCommand {
  command: string[];
  /** What to type, each once the screen matches. Enter is then pressed until a page opens. */
  typing?: [RegExp, string][];
  /** Whether it has stored its tokens, if it does not then exit. */
  isDone?(screen: string): boolean;
}

/** How to start one agent, and how its model reaches MCP tools. */
export interface Driver {
  /** As `install` names it. */
  name: string;
  programs: string;
  api: ModelApi;
  /** The arguments that go on with the last conversation. */
  resumeArgs: string[];
  /** Writes any settings, but none that `install` wrote, and says what to run. */
  prepare(start: Start): { command: string[]; env: Record<string, string> };
  /** It runs with the settings and the environment of `prepare`. */
  login(start: LoginStart): LoginCommand;
  /** The names of the gateway's tools that the model can now call, as the gateway spells them. */
  tools(model: ScriptedModel): Promise<string[]>;
  /** All that the model is told of a tool, with its schema. */
  describe(model: ScriptedModel, tool: string): Promise<string>;
  /** Calls a tool of the gateway. Resolves to the text that the model is sent. */
  call(model: ScriptedModel, tool: string, args: object): Promise<string>;
}

/** For an agent that gives the model each MCP tool as it is, under a prefix. */
export const withPrefix = (prefix: string): Pick<Driver, 'tools' | 'describe' | 'call'> => ({
  tools: async (model) =>
    (await model.request()).tools
      .filter(({ name }) => name.startsWith(prefix))
      .map(({ name }) => name.slice(prefix.length)),
  describe: async (model, tool) =>
    JSON.stringify((await model.request()).tools.find(({ name }) => name === prefix + tool)),
  call: (model, tool, args) => model.use(prefix + tool, args),
});
