// The run's progress and its latest answer. The server has escaped every text in the HTML.
import { byId, setText } from "./dom.js";

const PHASES = {
  planning: "Planning…",
  improving: "Best so far; improving…",
  done: "The search has ended",
  failed: "The run failed",
};

export class AnswerPanel {
  #shownNumber = 0;
  #isFetching = false;

  constructor(server, map) {
    this.server = server;
    this.map = map;
    server.onState(() => {
      this.#showRun();
      this.#catchUp();
    });
  }

  /** The phase says "done" only once the page shows the run's last answer. */
  #showRun() {
    const { run, answer, isAnswered } = this.server.state;
    const page = byId("what-if");
    const isBehind = this.#shownNumber < answer;
    const wasStale = page.classList.contains("stale");
    const isStale = !isAnswered || (isBehind && wasStale);
    let phase = run.phase;
    if (phase !== "failed" && isStale) phase = "planning";
    else if (phase === "planning" || (phase === "done" && isBehind)) phase = "improving";

    page.classList.toggle("stale", isStale);
    page.dataset.phase = phase;
    setText(byId("run-phase"), PHASES[phase]);
    setText(byId("run-stage"), run.stage);
    const isOld = phase === "failed" && isStale && answer > 0;
    const caution = isOld ? " The plan shown is for earlier edits." : "";
    setText(byId("run-fault"), run.fault + caution);
    byId("run").querySelector("progress").value = run.share;
  }

  async #catchUp() {
    if (this.#isFetching || this.server.state.isClosed) return;
    this.#isFetching = true;
    try {
      while (this.#shownNumber < this.server.state.answer) {
        await this.map.atRest();
        this.#show(await this.server.get("answer"));
      }
    } finally {
      this.#isFetching = false;
    }
  }

  #show(answer) {
    this.map.show(answer);
    byId("verdict").innerHTML = answer.verdict;
    byId("details").innerHTML = answer.details;
    this.#shownNumber = answer.number;
    byId("what-if").dataset.answer = answer.number;
    this.#showRun();
  }
}
