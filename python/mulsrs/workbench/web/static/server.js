// The page's link to the workbench: it sends actions in order, and follows the state.
const REST_BETWEEN_STATES_MS = 40;

/** This script's own address has the token in its path, and so has every one beside it. */
export function address(path) {
  return new URL(path, import.meta.url).href;
}

export class Server {
  state = null;
  #listeners = [];
  #lastAction = Promise.resolve();

  onState(listener) {
    this.#listeners.push(listener);
  }

  async get(name) {
    return this.#read(await fetch(address(`api/${name}`)));
  }

  /** Resolves to the reply, which has a `fault` if the action was refused. It never rejects. */
  act(name, body = {}) {
    this.#lastAction = this.#lastAction.then(() => this.actAlongside(name, body));
    return this.#lastAction;
  }

  /** For a slow action, which no edit need wait for. */
  async actAlongside(name, body) {
    try {
      const request = { method: "POST", body: JSON.stringify(body) };
      const reply = await this.#read(await fetch(address(`api/${name}`), request));
      if (reply.state) this.#accept(reply.state);
      return reply;
    } catch (error) {
      return { fault: `The workbench did not do that: ${error.message}` };
    }
  }

  /** Resolves when the workbench has ended, or can no longer be reached. */
  async follow() {
    while (!this.state?.isClosed) {
      const state = await this.get(`state?after=${this.state?.revision}`).catch(() => null);
      if (!state) return;
      this.#accept(state);
      await new Promise((resolve) => setTimeout(resolve, REST_BETWEEN_STATES_MS));
    }
  }

  async #read(response) {
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }

  #accept(state) {
    if (state.revision < this.state?.revision) return;
    this.state = state;
    for (const listener of this.#listeners) listener(state);
  }
}
