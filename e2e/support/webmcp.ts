import type { Page } from 'playwright-core';

export const WEBMCP_FLAG = '--enable-features=WebMCP';

export function toolNames(page: Page): Promise<string[]> {
  return page.evaluate(async () =>
    (await document.modelContext.getTools()).map(({ name }) => name).sort(),
  );
}

/** Calls a tool as a browser agent would. */
export function callTool(page: Page, name: string, input: object = {}): Promise<string> {
  return page.evaluate(
    async ({ name, input }) => {
      const tool = (await document.modelContext.getTools()).find((tool) => tool.name === name);
      return document.modelContext.executeTool(tool, input);
    },
    { name, input },
  );
}
