// Keeping variants, and the card of each, with its export and its studies.
import { button, byId, editItems, faultLine, freeName, make, setText } from "./dom.js";
import { address } from "./server.js";

const EARLIER_CASE =
  "The case has changed since this was kept. Its plan, export and studies are of the case as it " +
  "was; opening it applies its edits to the case as it is.";

export function offerToKeep(server) {
  const form = byId("keep");
  const input = form.querySelector("input");
  const message = byId("keep-message");
  const say = (text, className = "") => Object.assign(message, { value: text, className });
  input.addEventListener("input", () => say(""));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const name = input.value;
    const isEarly = server.state.run.phase !== "done";
    say("Keeping…");
    const { fault } = await server.act("keep", { name });
    if (fault) return say(fault, "fault");
    say(isEarly ? `Kept “${name}”, with the best plan so far.` : `Kept “${name}”.`);
    input.value = "";
  });
  server.onState(({ isAnswered }) => {
    form.querySelector("button").disabled = !isAnswered;
    if (!isAnswered) say("");
  });
}

/** A study belongs to a variant, so this keeps the edits as one, and starts its brief. */
export function offerTheBrief(server, studies, onStart) {
  const brief = studies.find(({ kind }) => kind === "brief");
  const start = byId("write-brief");
  const input = byId("keep").querySelector("input");
  start.addEventListener("click", async () => {
    const taken = server.state.variants.map(({ name }) => name);
    const say = (value) => Object.assign(byId("keep-message"), { value, className: "fault" });
    const kept = await server.act("keep", { name: input.value.trim() || freeName("Brief", taken) });
    if (kept.fault) return say(kept.fault);
    const { number } = kept.state.variants.at(-1);
    const started = await server.act("study", { number, kind: brief.kind, values: {} });
    say(started.fault ?? "");
    input.value = "";
    onStart();
    byId("cards").lastChild.scrollIntoView();
  });
  server.onState(({ edits, isAnswered }) => {
    start.hidden = !brief?.scenarios.includes(edits.scenario);
    start.disabled = !isAnswered;
  });
}

function optionFor(choice, chosen) {
  return make("option", { selected: choice === chosen }, choice);
}

class StudyRow {
  constructor(server, number, { kind, title, fields }) {
    const inputs = fields.map(({ key, value, choices }) =>
      choices.length
        ? make("select", { name: key }, ...choices.map((one) => optionFor(one, value)))
        : make("input", { name: key, value }),
    );
    const labels = fields.map(({ label }, index) => make("label", {}, label, inputs[index]));
    const href = address(`reports/${number}/${kind}`);
    this.start = make("button");
    this.progress = make("progress", { ariaLabel: `Progress of the ${title}` });
    this.stage = make("span", { className: "caption" });
    this.link = make("a", { href, target: "_blank" }, "Open the report");
    this.fault = faultLine();
    const onsubmit = async (event) => {
      event.preventDefault();
      const values = Object.fromEntries(inputs.map((input) => [input.name, input.value]));
      const reply = await server.act(this.isRunning ? "stop" : "study", { number, kind, values });
      this.refusal = reply.fault;
      this.update(this.status);
    };
    const parts = [this.start, ...labels, this.progress, this.stage, this.link, this.fault];
    this.node = make("form", { className: "study", onsubmit }, make("b", {}, title), ...parts);
    this.node.ariaLabel = title;
  }

  update(status) {
    this.status = status;
    this.isRunning = status.phase === "running";
    setText(this.start, this.isRunning ? "Stop" : "Run");
    this.progress.hidden = !this.isRunning;
    this.progress.value = status.share ?? 0;
    const hasEndedEarly = status.phase === "stopped" || status.phase === "failed";
    const ending = hasEndedEarly ? status.phase : "";
    setText(this.stage, this.isRunning ? status.stage : ending);
    this.link.hidden = !status.hasReport || this.isRunning;
    setText(this.link, hasEndedEarly ? "Open the earlier report" : "Open the report");
    setText(this.fault, this.refusal ?? status.fault ?? "");
  }
}

class Card {
  constructor(server, variant, studies, onOpen) {
    this.server = server;
    this.number = variant.number;
    this.fault = faultLine();
    this.exported = make("div", { className: "exported", role: "status" });
    const offered = studies.filter(({ kind }) => kind in variant.studies);
    this.rows = new Map(offered.map((one) => [one.kind, new StudyRow(server, this.number, one)]));
    const edits = variant.words.length ? editItems(variant.words) : [make("li", {}, "No edits")];
    const actions = [
      button("Open", async () => (await this.#act("open")).fault || onOpen()),
      button("Export", () => this.#export()),
      this.#removeButton(),
    ];
    const about = make(
      "div",
      {},
      make("h3", {}, variant.name),
      make("p", {}, variant.outcome),
      make("ul", { className: "edits" }, ...edits),
      make("p", { className: "caption" }, variant.isOfAnEarlierCase ? EARLIER_CASE : ""),
      make("div", { className: "buttons" }, ...actions),
      this.fault,
    );
    const studyRows = make("div", {}, ...[...this.rows.values()].map((row) => row.node));
    this.node = make("article", { ariaLabel: variant.name }, about, studyRows, this.exported);
  }

  update(variant) {
    for (const [kind, row] of this.rows) row.update(variant.studies[kind]);
  }

  async #act(name) {
    const reply = await this.server.actAlongside(name, { number: this.number });
    this.fault.textContent = reply.fault ?? "";
    return reply;
  }

  async #export() {
    this.exported.replaceChildren("Exporting…");
    const { fault, folder, command, notes } = await this.#act("export");
    if (fault) return this.exported.replaceChildren();
    this.exported.replaceChildren(
      make("p", {}, "Wrote case/ and plan/, with its report, to ", make("code", {}, folder), "."),
      make("p", { className: "caption" }, [...notes, "This command plans it again:"].join(" ")),
      make("pre", {}, command),
    );
  }

  /** It asks once more, since the variant's studies go with it. */
  #removeButton() {
    const remove = button("Remove", () => {
      if (remove.classList.toggle("armed")) remove.textContent = "Remove it and its studies?";
      else this.#act("remove");
    });
    remove.addEventListener("blur", () => {
      remove.classList.remove("armed");
      remove.textContent = "Remove";
    });
    return remove;
  }
}

export function listVariants(server, { studies, folder, faults }, onOpen) {
  const cards = new Map();
  byId("variants-folder").textContent = `Variants are kept in ${folder}.`;
  byId("variants-faults").textContent = faults.join("\n");
  server.onState(({ variants }) => {
    byId("no-variants").hidden = variants.length > 0;
    for (const [number, card] of cards) {
      if (variants.some((variant) => variant.number === number)) continue;
      card.node.remove();
      cards.delete(number);
    }
    for (const variant of variants) {
      if (!cards.has(variant.number)) {
        const card = new Card(server, variant, studies, onOpen);
        cards.set(variant.number, card);
        byId("cards").append(card.node);
      }
      cards.get(variant.number).update(variant);
    }
  });
}
