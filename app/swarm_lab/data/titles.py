"""What the title of a column of counts, or the label of a site, usually means."""

import re

from .sheets import plain

_TITLES = {
    "run": "run,runs,swarm,group,team,trial,replicate,rep,colony,experiment,run id,runid,"
    "run number",
    "treatment": "treatment,treatments,condition,conditions,treatment group,experimental condition",
    "passive": "passive,passive bees,resting,idle,inactive,uncommitted,not dancing",
    "zero": "site 0,0",
    "undecided": "undecided,uncommited,unassigned,no choice,no site,passive ants,at home,in nest,"
    "in the nest,in hive,in the hive",
    "home": "home,hive,home nest,old nest,start,none,neither,elsewhere",
    "site": "site,sites,feeder,nest,box,state,site id,site number",
    "count": "bees,count,counts,dancers,ants,number",
    "name": "name,site name",
    "n": "n,size,colony size,group size,swarm size,population,n total,total n,n bees,n ants",
    "animal": "ant,bee,animal,individual,subject,tag,mark,ant id,bee id,animal id,agentid",
    "notes": "note,notes,comment,comments,remark,remarks,observer,weather,temp,temperature",
    "ledger": "id,index,row,nr,unnamed 0,total,sum,share,total bees,total dancers",
}
_MEANINGS = {title: meaning for meaning, titles in _TITLES.items() for title in titles.split(",")}
_MEASURE = re.compile(
    r"\b(wind|windspeed|humidity|rh|rain|light|lux|temp|temperature|pressure|ph|distance|speed|"
    r"concentration|quality|duration|seed|total|sum|mean|average|year|month|week)\b"
)


def meaning_of(title: str) -> str:
    return _MEANINGS.get(plain(title), "")


def is_measure(title: str) -> bool:
    """Whether it is more likely to be something else that was noted down than to be a site."""
    return bool(_MEASURE.search(plain(title))) or meaning_of(title) in ("animal", "n")
