"""A learning switch for os-ken. It is an ordinary OpenFlow 1.3 application, with nothing in it that is special to Weft.

It floods frames to unknown addresses, so it works only on a network with no loops. outside.toml has the commands.
"""

from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.controller import Datapath
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet.ethernet import ethernet
from os_ken.ofproto import ofproto_v1_3 as ofp
from os_ken.ofproto import ofproto_v1_3_parser as parser


def add_entry(switch: Datapath, priority: int, match: parser.OFPMatch, port: int) -> None:
    """Makes the switch send the frames that match to the port."""
    output = parser.OFPActionOutput(port, ofp.OFPCML_NO_BUFFER)
    instruction = parser.OFPInstructionActions(ofp.OFPIT_APPLY_ACTIONS, [output])
    switch.send_msg(parser.OFPFlowMod(switch, priority=priority, match=match, instructions=[instruction]))


class LearningSwitch(OSKenApp):
    OFP_VERSIONS = [ofp.OFP_VERSION]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.port_of: dict[tuple[int, str], int] = {}  # by datapath id and MAC address

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def on_connect(self, event: ofp_event.EventOFPSwitchFeatures) -> None:
        """A frame that matches no other entry goes to the controller."""
        add_entry(event.msg.datapath, 0, parser.OFPMatch(), ofp.OFPP_CONTROLLER)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def on_packet_in(self, event: ofp_event.EventOFPPacketIn) -> None:
        switch, frame, in_port = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        header, _, _ = ethernet.parser(frame)
        self.port_of[switch.id, header.src] = in_port
        out_port = self.port_of.get((switch.id, header.dst), ofp.OFPP_FLOOD)
        if out_port != ofp.OFPP_FLOOD:
            add_entry(switch, 1, parser.OFPMatch(eth_src=header.src, eth_dst=header.dst), out_port)
        actions = [parser.OFPActionOutput(out_port)]
        switch.send_msg(parser.OFPPacketOut(switch, ofp.OFP_NO_BUFFER, in_port, actions, frame))
