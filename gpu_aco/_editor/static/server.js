// Requests to the editor's server, and saying so when one fails.

import { byId } from "./dom.js";

const NOTICE_MILLISECONDS = 7000;
let noticeTimer;

export async function get(name, query = {}) {
  return (await request(`/api/${name}?${new URLSearchParams(query)}`)).json();
}

export async function post(name, body = {}) {
  const headers = { "Content-Type": "application/json" };
  return (
    await request(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(body) })
  ).json();
}

export async function request(address, options) {
  const response = await fetch(address, options).catch(() => {
    throw new Error("The editor has ended. Start it again: your edits are kept.");
  });
  if (!response.ok) {
    const { error } = await response
      .json()
      .catch(() => ({ error: "The editor could not do that." }));
    const cause = error.replace(/^The request: (\S+: )?/, "");
    throw new Error(cause[0].toUpperCase() + cause.slice(1));
  }
  return response;
}

export function notify(message) {
  const notice = byId("notice");
  notice.textContent = message;
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MILLISECONDS);
}

export const complain = (error) => notify(error.message);
