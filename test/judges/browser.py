"""Opens a page in headless Chromium, does some steps, and prints what they and the page did, as JSON.

    browser.py PAGE STEP...

A step is "js:EXPRESSION", "click:SELECTOR", "double:SELECTOR", "type:TEXT" or "shot:FILE.png". Clicks and text are
the browser's own input events. It speaks the DevTools protocol through pipes, so it opens no port.
"""

import base64
import json
import os
import pathlib
import signal
import subprocess
import sys
import tempfile

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--window-size=1280,1100"]


class Browser:
    def __init__(self, profile):
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads descriptor 3 and writes descriptor 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *FLAGS, *as_root,
             f"--user-data-dir={profile}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        self.unread = b""
        self.events = []
        self.calls = 0
        self.session = {}

    def receive(self):
        while b"\0" not in self.unread:
            block = self.process.stdout.read1()
            if not block:
                sys.exit("Chromium has gone")
            self.unread += block
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != self.calls:
            pass
        return reply["result"]

    def heard(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, address):
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(domain + ".enable")
        self.call("Page.navigate", url=address)
        self.evaluate("document.readyState == 'complete' || new Promise(done => addEventListener('load', done))")

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in reply:
            sys.exit(f"{expression}: {reply['result'].get('description')}")
        return reply["result"].get("value")

    def click(self, selector, count):
        x, y = self.evaluate(f"""(element => {{
            element.scrollIntoView({{block: 'center'}});
            const box = element.getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2];
        }})(document.querySelector({json.dumps(selector)}))""")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=count)

    def step(self, verb, argument):
        if verb == "js":
            return [self.evaluate(argument)]
        if verb == "type":
            self.call("Input.insertText", text=argument)
        elif verb == "shot":
            pathlib.Path(argument).write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
        else:
            self.click(argument, {"click": 1, "double": 2}[verb])
        return []


def main(page, *steps):
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("Chromium took too long"))
    signal.alarm(150)
    address = pathlib.Path(page).resolve().as_uri()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        try:
            browser.open(address)
            values = [value for step in steps for value in browser.step(*step.split(":", 1))]
        finally:
            os.killpg(browser.process.pid, signal.SIGKILL)
            browser.process.wait()
    addresses = [event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")]
    print(json.dumps({
        "values": values,
        "console": [event for method in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
                    for event in browser.heard(method)],
        "requests": ["the page" if each == address else each for each in addresses if not each.startswith("data:")]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
