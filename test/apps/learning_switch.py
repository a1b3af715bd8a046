"""An ordinary os-ken application, which knows nothing of Weft. SLOW seconds pass before each answer."""

import os
import time

from os_ken.base import app_manager
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_3 as ofp
from os_ken.ofproto import ofproto_v1_3_parser as parser


def install(switch, priority, match, port):
    apply = parser.OFPInstructionActions(ofp.OFPIT_APPLY_ACTIONS, [parser.OFPActionOutput(port, ofp.OFPCML_NO_BUFFER)])
    switch.send_msg(parser.OFPFlowMod(switch, priority=priority, match=match, instructions=[apply]))


class LearningSwitch(app_manager.OSKenApp):
    OFP_VERSIONS = [ofp.OFP_VERSION]
    ports = {}

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def greet(self, event):
        install(event.msg.datapath, 0, parser.OFPMatch(), ofp.OFPP_CONTROLLER)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def learn(self, event):
        busy_until = time.monotonic() + float(os.environ.get("SLOW", 0))
        while time.monotonic() < busy_until:
            pass
        switch, frame, came_in = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        destination, source = frame[:6].hex(":"), frame[6:12].hex(":")
        self.ports[switch.id, source] = came_in
        out = self.ports.get((switch.id, destination), ofp.OFPP_FLOOD)
        if out != ofp.OFPP_FLOOD:
            install(switch, 1, parser.OFPMatch(eth_src=source, eth_dst=destination), out)
        switch.send_msg(parser.OFPPacketOut(switch, ofp.OFP_NO_BUFFER, came_in, [parser.OFPActionOutput(out)], frame))
