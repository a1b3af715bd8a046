"""An ordinary os-ken application for OpenFlow 1.0, which knows nothing of Weft.

It installs no table-miss entry, and leaves each frame in the switch's buffer.
"""

from os_ken.base import app_manager
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_0 as ofp
from os_ken.ofproto import ofproto_v1_0_parser as parser


class LearningSwitch(app_manager.OSKenApp):
    OFP_VERSIONS = [ofp.OFP_VERSION]

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.ports = {}

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def learn(self, event):
        asked, switch = event.msg, event.msg.datapath
        destination, source = bytes(asked.data[:6]), bytes(asked.data[6:12])
        self.ports[switch.id, source] = asked.in_port
        out = self.ports.get((switch.id, destination), ofp.OFPP_FLOOD)
        actions = [parser.OFPActionOutput(out)]
        if out == ofp.OFPP_FLOOD:
            switch.send_msg(parser.OFPPacketOut(switch, asked.buffer_id, asked.in_port, actions))
        else:
            match = parser.OFPMatch(in_port=asked.in_port, dl_src=source, dl_dst=destination)
            switch.send_msg(parser.OFPFlowMod(switch, match, idle_timeout=1, buffer_id=asked.buffer_id,
                                              flags=ofp.OFPFF_SEND_FLOW_REM, actions=actions))
