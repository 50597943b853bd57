<?xml version="1.0"?>
<asdf>
  <scene_setup>
    <volume>0</volume>
    <reference>
      <position x="0" y="0"/>
      <orientation azimuth="90"/>
    </reference>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="2.97921" y="0.352612"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="2.61749" y="1.46586"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="1.85728" y="2.35595"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="0.814321" y="2.88737"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-0.352612" y="2.97921"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-1.46586" y="2.61749"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-2.35595" y="1.85728"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-2.88737" y="0.814321"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-2.97921" y="-0.352612"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-2.61749" y="-1.46586"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-1.85728" y="-2.35595"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-0.814321" y="-2.88737"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="0.352612" y="-2.97921"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="1.46586" y="-2.61749"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="2.35595" y="-1.85728"/>
      <orientation azimuth="0"/>
    </source>
    <source name="" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="2.88737" y="-0.814321"/>
      <orientation azimuth="0"/>
    </source>
  </scene_setup>
</asdf>
