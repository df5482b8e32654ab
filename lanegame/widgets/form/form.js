import { receiveDownloads } from "../component.js";
import { renderForm } from "./controls.js";

export default { initialize: receiveDownloads, render: renderForm };
