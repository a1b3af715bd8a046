"""A learning switch on os-ken's spanning-tree library. It knows nothing of Weft."""

from os_ken.base import app_manager
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.lib import stplib
from os_ken.ofproto import ofproto_v1_3 as ofp
from os_ken.ofproto import ofproto_v1_3_parser as parser

from learning_switch import install

# The library sends only whole seconds, and each hop takes one from max_age.
TIMERS = {"hello_time": 1, "fwd_delay": 1, "max_age": 5}


class SpanningTreeSwitch(app_manager.OSKenApp):
    OFP_VERSIONS = [ofp.OFP_VERSION]
    _CONTEXTS = {"stplib": stplib.Stp}

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        kwargs["stplib"].set_config({datapath: {"bridge": TIMERS} for datapath in range(1, 17)})
        self.switches = {}
        self.ports = {}

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def greet(self, event):
        self.switches[event.msg.datapath_id] = event.msg.datapath
        install(event.msg.datapath, 0, parser.OFPMatch(), ofp.OFPP_CONTROLLER)

    @set_ev_cls(stplib.EventPacketIn, MAIN_DISPATCHER)
    def learn(self, event):
        switch, frame, came_in = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        destination, source = frame[:6].hex(":"), frame[6:12].hex(":")
        self.ports[switch.id, source] = came_in
        out = self.ports.get((switch.id, destination), ofp.OFPP_FLOOD)
        if out != ofp.OFPP_FLOOD:
            install(switch, 1, parser.OFPMatch(eth_type=0x0800, in_port=came_in, eth_dst=destination), out)
        switch.send_msg(parser.OFPPacketOut(switch, ofp.OFP_NO_BUFFER, came_in, [parser.OFPActionOutput(out)], frame))

    @set_ev_cls(stplib.EventTopologyChange, MAIN_DISPATCHER)
    def forget(self, event):
        self.ports.clear()
        for switch in self.switches.values():
            switch.send_msg(parser.OFPFlowMod(switch, command=ofp.OFPFC_DELETE, out_port=ofp.OFPP_ANY,
                                              out_group=ofp.OFPG_ANY, match=parser.OFPMatch(eth_type=0x0800)))
