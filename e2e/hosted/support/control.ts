import { createHash } from 'node:crypto';
import type { Page } from 'playwright-core';
import { buttonOf } from '../../support/control.js';
import type { Login, Tokens } from './login.js';

export const hostedCodeOf = (tab: Page): Promise<string> =>
  tab.getByText(/^[A-Z\d]{4}-[A-Z\d]{4}$/).innerText();

/** Presses the control's button, and gives the code that it then shows. */
export async function invite(tab: Page, button = 'Connect'): Promise<string> {
  await buttonOf(tab, button).click();
  return hostedCodeOf(tab);
}

/** An agent's sign-in, in the tab's browser. It comes back to `/callback` on the tab's own server. */
export class Consent {
  private constructor(
    readonly page: Page,
    private readonly login: Login,
  ) {}

  static async open(tab: Page, login: Login, gateway: string, name = 'Test agent') {
    const redirect = new URL('/callback', tab.url()).href;
    await login.register({ client_name: name, redirect_uris: [redirect] });
    const query = new URLSearchParams({
      client_id: login.clientId,
      redirect_uri: redirect,
      response_type: 'code',
      code_challenge: createHash('sha256').update(login.verifier).digest('base64url'),
      code_challenge_method: 'S256',
    });
    const page = await tab.context().newPage();
    await page.route('**/callback?*', (route) => route.fulfill({ body: 'Signed in.' }));
    await page.goto(`${gateway}/oauth/authorize?${query}`);
    return new Consent(page, login);
  }

  async enter(code: string): Promise<void> {
    await this.page.getByLabel('Code').fill(code);
    await buttonOf(this.page, 'Continue').click();
  }

  async cameBack(): Promise<URL> {
    await this.page.waitForURL('**/callback?*');
    return new URL(this.page.url());
  }

  async allowIn(tab: Page): Promise<Tokens> {
    await buttonOf(tab, 'Allow').click();
    const response = await this.login.exchange(await this.cameBack());
    await this.page.close();
    return response.json() as Promise<Tokens>;
  }
}
